import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { useWorkspace } from '../rows/workspace.ts';
import { useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { hrefOf, useRoute } from './route.ts';

interface Props extends ComponentProps<'a'> {
  readonly href: string;
  readonly icon: ReactNode;
  readonly label: string;
  /** A count, or marks that stand at the end of the line. */
  readonly end?: ReactNode;
  /** The list to which a todo goes if it is dropped here. Null is the inbox. */
  readonly dropList?: string | null;
}

/** A link in the sidebar or on the Browse page. */
export function Destination({ icon, label, end, dropList, ...link }: Props): ReactNode {
  const { page, argument } = useRoute();
  const here = hrefOf({ page, argument: ['list', 'tag', 'filter'].includes(page) ? argument : '' });
  const target = useObserved(useWorkspace().drag)?.target;
  return (
    <a
      className="destination"
      draggable={false}
      aria-current={link.href === here ? 'page' : undefined}
      data-drop-list={dropList === undefined ? undefined : (dropList ?? '')}
      data-over={target?.kind === 'list' && target.listId === dropList}
      {...link}
    >
      {icon}
      <span className="truncated">{label}</span>
      <span className="option-end">{end || null}</span>
    </a>
  );
}

interface GroupProps {
  readonly title: string;
  /** How many links the group has. It is shown while they are folded away. */
  readonly size: number;
  readonly startsFolded?: boolean;
  readonly children: ReactNode;
}

/** Links under a heading that folds them away. The device remembers which groups are folded. */
export function DestinationGroup({ title, size, startsFolded = false, children }: GroupProps): ReactNode {
  const { device } = useSession();
  const key = `navigation folds ${title}`;
  const [isFolded, setIsFolded] = useState(() => device.read<boolean>(key) ?? startsFolded);
  const toggle = (): void => {
    device.write(key, !isFolded);
    setIsFolded(!isFolded);
  };
  return (
    <div>
      <h2>
        <button type="button" className="destination muted" aria-expanded={!isFolded} onClick={toggle}>
          {title}
          <span className="option-end">
            {isFolded && size}
            {isFolded ? <ChevronRight /> : <ChevronDown />}
          </span>
        </button>
      </h2>
      {!isFolded && children}
    </div>
  );
}
