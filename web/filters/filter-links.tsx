import { ListFilter, Plus } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { filtersInOrder, type Plan } from '../plan/plan.ts';
import { Destination, DestinationGroup } from '../shell/destination.tsx';
import { hrefOf } from '../shell/route.ts';
import { shownOf, useFiltering } from './use-filtering.ts';

/** The saved filters in the sidebar. */
export function FilterLinks({ plan }: { plan: Plan }): ReactNode {
  return (
    <DestinationGroup title="Filters" size={plan.filters.size}>
      <CountedLinks plan={plan} />
      <a className="destination muted" href={hrefOf({ page: 'edit-filter' })}>
        <Plus /> New filter
      </a>
    </DestinationGroup>
  );
}

/** A component of its own, so that nothing is counted while the group is folded. */
function CountedLinks({ plan }: { plan: Plan }): ReactNode {
  const run = useFiltering(plan.filters.size > 0);
  const links = useMemo(
    () => filtersInOrder(plan).map((filter) => ({ ...filter, count: run && shownOf(run(filter.query, plan)).length })),
    [plan, run],
  );
  return links.map(({ id, name, count }) => (
    <Destination
      key={id}
      href={hrefOf({ page: 'filter', argument: id })}
      icon={<ListFilter />}
      label={name}
      end={count}
    />
  ));
}
