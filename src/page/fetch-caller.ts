import type { Header } from '../rules/http.ts';
import type { Caller, Passed } from './page-call.ts';
import { headOf, readResponseCopy } from './read-response.ts';
import { snapshotOptions } from './snapshot.ts';

export type FetchArguments = Parameters<typeof fetch>;

/** One from another frame is no instance of this one's class. */
export function isRequest(input: unknown): input is Request {
  return Object.prototype.toString.call(input) === '[object Request]';
}

/** A call to `fetch`, with the promise that the app gets. */
export class FetchCaller implements Caller {
  readonly request: Request;
  readonly body: unknown;
  readonly response: Promise<Response>;
  resolve: Caller['resolve'] = () => undefined;
  reject: Caller['reject'] = () => undefined;
  /** They go on as they came, since `innerFetch` may be a wrapper of the app's that reads them. */
  #args: FetchArguments;

  /** Throws if `fetch` would refuse the arguments. */
  constructor(
    readonly type: Caller['type'],
    [input, init]: FetchArguments,
    private readonly innerFetch: typeof fetch,
  ) {
    this.request = new Request(isRequest(input) ? input.clone() : input, init);
    this.body = init?.body;
    this.#args = init ? [input, snapshotOptions(init)] : [input];
    this.response = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
  }

  addHeader({ name, value }: Header): void {
    const [input, init] = this.#args;
    const headers = new Headers(init?.headers ?? (isRequest(input) ? input.headers : undefined));
    for (const each of [headers, this.request.headers]) each.set(name, value);
    this.#args = isRequest(init)
      ? [this.request]
      : [input, { ...init, headers: Object.fromEntries(headers) }];
  }

  pass(keepsBody: boolean): Promise<Passed> {
    const { innerFetch } = this;
    return new Promise<Response>((resolve) => resolve(innerFetch(...this.#args))).then(
      (response): Passed => {
        // Before the app has it, since a body that is being read cannot be copied.
        const reading = keepsBody ? readResponseCopy(response) : undefined;
        this.resolve(response);
        return {
          head: headOf(response),
          redirectedTo: response.redirected ? response.url : undefined,
          read: reading && (() => reading),
        };
      },
      (error: unknown): Passed => {
        this.reject(error);
        return {};
      },
    );
  }
}
