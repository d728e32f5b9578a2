import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/page.tsx';

/** Catches a bug, and also a part of the app that could not be downloaded. React has no hook for this. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override render(): ReactNode {
    return this.state.hasFailed ? (
      <Failure title="This could not be shown">Check your connection. Your changes are kept.</Failure>
    ) : (
      this.props.children
    );
  }
}

export function Failure({ title, children }: { title: string; children: string }): ReactNode {
  return (
    <div className="screen" role="alert">
      <EmptyState icon={TriangleAlert} title={title}>
        <div className="stack">
          {children}
          <Button onPress={() => location.reload()}>Reload</Button>
        </div>
      </EmptyState>
    </div>
  );
}
