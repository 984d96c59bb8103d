export type Serial = <Value>(job: () => Promise<Value>) => Promise<Value>;

/** Runs jobs one at a time, in order. A job's failure is its caller's alone. */
export function serial(): Serial {
  let last: Promise<unknown> = Promise.resolve();
  return (job) => {
    const result = last.then(job);
    last = result.catch(() => undefined);
    return result;
  };
}
