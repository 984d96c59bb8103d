import type { Emitter } from '../../base/emitter.ts';
import { type CallRow, FunctionCalls } from '../../network/functions/function-calls.ts';
import type { Pipeline } from '../../network/pipeline.ts';
import type { TrafficEvent } from '../../network/traffic.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { FunctionGate } from './function-gate.ts';

/** Joins a gate for functions to a pipeline in the page itself, as a link does. */
export class LocalFunctions {
  /** The calls that have not ended. */
  readonly open = new Set<HttpRequest>();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly events: Emitter<TrafficEvent>,
  ) {
    const calls = new FunctionCalls({
      pipeline,
      origin: location.origin,
      isAsleep: () => false,
      send: (command) => gate.run(command),
      addRow: (request) => this.#addRow(request),
      onProblem: (problem) => pipeline.warnings.add(problem),
    });
    const gate: FunctionGate = new FunctionGate({
      // A scenario can wait for any call.
      filters: () => ({
        listsAll: true,
        names: pipeline.rules.enabled.flatMap(({ match }) => match.call ?? []),
      }),
      hasRoom: () => true,
      post: (report) => void Promise.resolve().then(() => calls.receive(report)),
    });
  }

  #addRow(request: HttpRequest): CallRow {
    const { events, open } = this;
    const tracer = this.pipeline.tracerFor(request);
    const history = { request, trace: tracer.trace, endedAt: undefined as number | undefined };
    const end = (): void => {
      history.endedAt = Date.now();
      open.delete(request);
    };
    open.add(request);
    events.emit({ kind: 'request', request, history });
    return {
      tracer,
      cancel: end,
      loseTrack: end,
      finish(result) {
        end();
        if ('error' in result) events.emit({ kind: 'failure', request, error: result.error });
        else events.emit({ kind: 'response', request, head: result.head, read: async () => result.reading });
      },
    };
  }
}
