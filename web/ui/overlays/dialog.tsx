import { X } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from 'react-aria-components';
import { IconButton } from '../button.tsx';
import { dismissToast } from './toasts.tsx';
import './dialog.css';

interface Props {
  readonly title: string;
  readonly role?: 'dialog' | 'alertdialog';
  /** `top` keeps the dialog above a phone's keyboard, and still while its content changes in height. */
  readonly placement?: 'bottom' | 'top';
  readonly onClose: () => void;
  readonly children: ReactNode;
}

/** A modal that is open for as long as it is rendered. On a phone it is a sheet. */
export function Dialog({ title, role, placement = 'bottom', onClose, children }: Props): ReactNode {
  useEffect(dismissToast, []);
  useBackGesture(onClose);
  return (
    <ModalOverlay className={`scrim scrim-${placement}`} isOpen isDismissable onOpenChange={onClose}>
      <Modal className="dialog">
        <AriaDialog role={role}>
          <div className="dialog-header">
            <Heading slot="title">{title}</Heading>
            <IconButton icon={X} label="Close" onPress={onClose} />
          </div>
          <div className="dialog-body stack">{children}</div>
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}

/** Where the browser offers it, Android's Back closes only the dialog, and not the page behind it. */
function useBackGesture(onClose: () => void): void {
  const close = useEffectEvent(onClose);
  useEffect(() => {
    if (!('CloseWatcher' in window)) return;
    const watcher = new CloseWatcher();
    watcher.onclose = () => close();
    return () => watcher.destroy();
  }, []);
}

export function DialogButtons({ children }: { children: ReactNode }): ReactNode {
  return <div className="dialog-buttons">{children}</div>;
}
