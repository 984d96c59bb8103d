import type { Emitter } from '../../../base/emitter.ts';
import type { Connection } from '../../../network/cdp/connection.ts';
import type { Engine } from '../../../network/engine.ts';
import type { SessionStore } from '../../sessions/session-store.ts';
import type { ActivityChange } from './activity.ts';
import type { Questions } from './questions.ts';
import type { TabBridge } from './tab-bridge.ts';
import type { TabState } from './tab-state.ts';

/** What a tab's parts may use of it. */
export interface TabContext {
  readonly id: number;
  readonly isIncognito: boolean;
  readonly sessions: SessionStore;
  readonly engine: Engine;
  readonly bridge: TabBridge;
  readonly questions: Questions;
  /** Something that views show has changed. */
  readonly changed: Emitter;
  readonly state: Readonly<TabState>;
  /** Decisions follow the new state at once. Resolves when Chrome does too. */
  update(changes: Partial<Omit<TabState, 'activity'>>): Promise<void>;
  /** Throws at once if the change is refused. Resolves when Chrome follows, and a scenario that it displaced has ended. */
  changeActivity(change: ActivityChange): Promise<void>;
  /** The debugger's connection, for an activity that has started and cannot do without. */
  connect(feature: string): Promise<Connection>;
  notify(notice: string | undefined): void;
}
