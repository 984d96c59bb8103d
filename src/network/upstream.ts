import type { Emitter } from '../base/emitter.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { MessageData } from '../rules/messages/message.ts';
import type { Ending } from '../rules/messages/message-step.ts';
import type { Exchange } from './exchange.ts';
import type { ConnectionFilters } from './messages/wire.ts';
import type { Environment } from './session/start-state.ts';
import type { PageCommand, PageReport, ReplayTask } from './session/wire.ts';
import type { Effect } from './trace.ts';

/** Something that answers in the network's place. Rules act on top of it. */
export interface Upstream {
  /** The connections that it answers, which only a gate can hand their messages. */
  readonly connectionFilters: ConnectionFilters;
  /** What each new document and worker starts with. It is replaced, never edited. */
  readonly task: ReplayTask;
  readonly environment?: Partial<Environment>;
  covers(request: HttpRequest): boolean;
  standIn(exchange: Exchange, report: (effect: Effect) => void): Exchange;
  /** The top frame is about to ask for this. */
  onNavigation(request: HttpRequest): void;
  /** Once for each connection that it has answered with a head alone. */
  takeFeed(request: HttpRequest): Feed | undefined;
  /** Gives the function that ends it, with all that it keeps waiting. */
  attach(pages: Pages): () => void;
}

/** Plays the server's part of a connection. */
export type Feed = (page: PageEnd) => void;

/** The page's end of a connection that has no server. */
export interface PageEnd {
  readonly origin: string;
  readonly sent: Emitter<MessageData>;
  readonly gone: AbortSignal;
  /** A socket's message, or the next bytes of a body. */
  deliver(data: MessageData): Promise<void>;
  end(ending: Ending): Promise<void>;
}

/** The documents and workers of a tab. */
export interface Pages {
  /** Starts the names of all that replays store in this tab. */
  readonly storageOwner: string;
  readonly reports: Emitter<{ report: PageReport; origin: string }>;
  /** To all of them, or to those of one origin. */
  tell(command: PageCommand, origin?: string): Promise<void>;
  /** For when the upstream's `task` has been replaced. */
  refresh(): void;
}
