import type { JSX } from 'preact';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import { formatBytes, formatDuration, shortUrl } from '../../src/ui/format.ts';
import { Icon, IconButton } from '../../src/ui/Icon.tsx';
import { status } from '../../src/ui/store.ts';
import { attempt } from '../../src/ui/toasts.ts';
import { openMenu } from '../shell/Menu.tsx';
import { ROW_HEIGHT } from '../shell/use-virtual-rows.ts';
import { selectedId, selectRow } from './request-store.ts';
import { canFault, DIRECT_FAULTS, faultEndpoint } from './row-faults.ts';
import { rowMenu } from './row-menu.tsx';
import { hasFailed, statusText } from './row-status.ts';

interface RowProps {
  row: RequestRow;
  index: number;
  isHeld: boolean;
  span: { from: number; to: number };
  now: number;
}

export function Row({ row, index, isHeld, span, now }: RowProps): JSX.Element {
  const selected = selectedId.value === row.id;
  const tabIndex = selected ? 0 : -1;
  const showMenu = (event: Event): void => openMenu(event, () => rowMenu(row));
  const onClick = ({ target }: MouseEvent): void => {
    if (!(target instanceof Element && target.closest('button'))) selectRow(row.id);
  };
  return (
    <tr
      id={`request-${row.id}`}
      class={`row${hasFailed(row) ? ' failure' : ''}${isHeld ? ' waiting' : ''}${index % 2 ? ' odd' : ''}`}
      aria-rowindex={index + 2}
      aria-selected={selected}
      style={{ top: `${index * ROW_HEIGHT}px` }}
      onClick={onClick}
      onContextMenu={showMenu}
    >
      <td class="method">{row.method}</td>
      <td class="url" title={row.byServiceWorker ? `From a service worker: ${row.url}` : row.url}>
        {row.byServiceWorker && <Icon name="worker" />}
        {row.operations && <strong>{row.operations.names.join(', ')} </strong>}
        {shortUrl(row.url, status.value?.site)}
      </td>
      <td class="status" title={row.error}>
        {isHeld ? 'held' : statusText(row)}
      </td>
      <td
        class="rule-tags"
        title={[...(row.effects ?? []).map(({ sentence }) => sentence), row.warning ?? ''].join('\n').trim()}
      >
        {row.warning && <span class="tag warned">Problem</span>}
        {row.effects?.map(({ tag, sentence }) => (
          <span key={sentence} class="tag">
            {tag}
          </span>
        ))}
      </td>
      <td class="type">{row.type}</td>
      <td class="size" title={row.source}>
        {row.source?.replace(/.* /, '') ?? (row.size === undefined ? '' : formatBytes(row.size))}
      </td>
      <td class="time">{formatDuration((row.endedAt ?? now) - row.startedAt)}</td>
      <td class="waterfall">
        <Bar row={row} span={span} now={now} />
      </td>
      <td class="faults">
        {DIRECT_FAULTS.map(({ name, action }) => (
          <IconButton
            key={name}
            icon={action.type}
            label={name}
            title={`${name} this endpoint`}
            tabIndex={tabIndex}
            disabled={!canFault(row, action)}
            onClick={() => attempt(() => faultEndpoint(row, action))}
          />
        ))}
        <IconButton
          icon="more"
          label="More"
          title="More faults, resend and copy"
          tabIndex={tabIndex}
          onClick={showMenu}
        />
      </td>
    </tr>
  );
}

/** Light while waiting for the response, solid while it downloads. */
function Bar({ row, span, now }: Pick<RowProps, 'row' | 'span' | 'now'>): JSX.Element {
  const { startedAt, endedAt = now, respondedAt = endedAt } = row;
  const percent = (ms: number, of: number): string => `${(100 * Math.max(0, ms)) / Math.max(of, 1)}%`;
  const whole = span.to - span.from;
  const style = {
    left: percent(startedAt - span.from, whole),
    width: percent(endedAt - startedAt, whole),
    '--waited': percent(respondedAt - startedAt, endedAt - startedAt),
  };
  return <i style={style} />;
}
