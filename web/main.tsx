import './ui/tokens.css';
import './ui/base.css';
import { createRoot } from 'react-dom/client';
import { receiveSsoAnswer } from './account/sso/visit.ts';
import { receiveShare } from './adding/shared-text.ts';
import { Api } from './api/api.ts';
import { Logins } from './api/logins.ts';
import { App } from './app.tsx';
import { applyTheme } from './shell/theme.ts';
import { startServiceWorker } from './shell/updates.tsx';

applyTheme();
receiveShare();
receiveSsoAnswer();
startServiceWorker();
// The app is at /app/, beside /graphql, whatever path a proxy puts before both.
const api = new Api(new URL('../graphql', location.href).href);
const root = document.getElementById('root');
if (root) createRoot(root).render(<App api={api} logins={new Logins()} />);
