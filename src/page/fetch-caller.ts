import type { Header } from '../rules/http.ts';
import type { Caller, Passed } from './page-call.ts';
import { headOf, readResponseCopy } from './read-response.ts';

/** A call to `fetch`, with the promise that the app gets. */
export class FetchCaller implements Caller {
  readonly response: Promise<Response>;
  resolve: Caller['resolve'] = () => undefined;
  reject: Caller['reject'] = () => undefined;

  constructor(
    readonly type: Caller['type'],
    readonly request: Request,
    readonly body: unknown,
    private readonly nativeFetch: typeof fetch,
  ) {
    this.response = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
  }

  addHeader({ name, value }: Header): void {
    this.request.headers.set(name, value);
  }

  pass(keepsBody: boolean): Promise<Passed> {
    const { request, nativeFetch } = this;
    return nativeFetch(request).then(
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
