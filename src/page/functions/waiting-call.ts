import { stringifyJson } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { type CallEnding, type FunctionOutcome, LONGEST_ERROR } from '../../network/functions/wire.ts';
import { CopiedValue } from './copied-value.ts';

interface Call {
  args: unknown[];
  copied: CopiedValue;
  run(args: unknown[]): unknown;
  report(outcome: FunctionOutcome): void;
}

/** A call of a `faultable` function that waits for the engine to say what becomes of it. */
export class WaitingCall {
  readonly promise: Promise<unknown>;
  #resolve!: (value: unknown) => void;
  #reject!: (error: unknown) => void;
  /** The function's own result, once it has been started. */
  #own: Promise<unknown> | undefined;
  #result: CopiedValue | undefined;

  constructor(private readonly call: Call) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  run(changedArgs?: string, keepsBack = false): void {
    const { args, copied, run, report } = this.call;
    if (!this.#own) {
      const given = changedArgs === undefined ? args : (copied.restore(JSON.parse(changedArgs)) as unknown[]);
      this.#own = new Promise((resolve) => resolve(run(given)));
      this.#own.then(
        (value) => {
          this.#result = new CopiedValue(value, LIMITS.callValueBytes);
          report({ returned: this.#result.copy });
        },
        (error: unknown) => report({ threw: describeThrown(error) }),
      );
    }
    if (!keepsBack) this.#resolve(this.#own);
  }

  end(ending: CallEnding): void {
    if (ending.kind === 'own') return this.run();
    if (ending.kind === 'error') return this.#reject(errorFor(ending));
    if (ending.json === undefined) return this.#resolve(undefined);
    const value = JSON.parse(ending.json);
    this.#resolve(this.#result ? this.#result.restore(value) : value);
  }
}

export function describeThrown(error: unknown): string {
  try {
    const { json = '' } =
      error instanceof Error ? {} : new CopiedValue(error, LIMITS.listedArgumentBytes).copy;
    return (error instanceof Error ? `${error.name}: ${error.message}` : json || typeof error).slice(
      0,
      LONGEST_ERROR,
    );
  } catch {
    // Its name or message is a getter of the app's.
    return 'an error that cannot be read';
  }
}

function errorFor({ message, domName, fields = {} }: Extract<CallEnding, { kind: 'error' }>): Error {
  if (domName) return new DOMException(message, domName);
  const plain: object = JSON.parse(stringifyJson(fields));
  // Defined and not assigned, so that a field named `__proto__` stays a field.
  return Object.defineProperties(new Error(message), Object.getOwnPropertyDescriptors(plain));
}
