import { type ReactNode, StrictMode, useSyncExternalStore } from 'react';
import { createRoot } from 'react-dom/client';
import { currentLogin, onStorage } from './login.ts';
import { LoginForm } from './login-form.tsx';
import { Planner } from './planner.tsx';

function App(): ReactNode {
  const userId = useSyncExternalStore(onStorage, () => currentLogin()?.user.id);
  return userId ? <Planner key={userId} userId={userId} /> : <LoginForm />;
}

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
