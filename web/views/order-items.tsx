import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Header, MenuItem, MenuSection } from 'react-aria-components';
import { ORDER_NAMES, type Order, ordersOf } from './orders.ts';

interface Props {
  readonly page: string;
  readonly order: Order;
  readonly onChange: (order: Order) => void;
}

const PAGES_BY_DAY = ['today', 'upcoming', 'logbook'];

/** The part of a view's menu that chooses its order. */
export function OrderItems({ page, order, onChange }: Props): ReactNode {
  return (
    <>
      <MenuSection className="menu-group" selectionMode="single" selectedKeys={[order.by]}>
        <Header>{PAGES_BY_DAY.includes(page) ? 'Order each day by' : 'Order by'}</Header>
        {ordersOf(page).map((by) => (
          <Choice key={by} id={by} label={ORDER_NAMES[by]} onAction={() => onChange({ by, isReversed: false })} />
        ))}
      </MenuSection>
      <MenuSection
        className="menu-group"
        aria-label="Direction"
        selectionMode="multiple"
        selectedKeys={order.isReversed ? ['reversed'] : []}
        shouldCloseOnSelect
      >
        <Choice id="reversed" label="Reversed" onAction={() => onChange({ ...order, isReversed: !order.isReversed })} />
      </MenuSection>
    </>
  );
}

function Choice({ id, label, onAction }: { id: string; label: string; onAction(): void }): ReactNode {
  return (
    <MenuItem id={id} className="option" textValue={label} onAction={onAction}>
      {({ isSelected }) => (
        <>
          <Check visibility={isSelected ? undefined : 'hidden'} />
          {label}
        </>
      )}
    </MenuItem>
  );
}
