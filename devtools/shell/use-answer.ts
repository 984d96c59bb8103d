import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../src/base/errors.ts';

export interface Answer<Value> {
  value?: Value;
  error?: string;
}

/** Loads again whenever `version` changes. The last answer stays meanwhile, and a late one is ignored. */
export function useAnswer<Value>(load: () => Promise<Value>, version: unknown[]): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  useEffect(() => {
    let wanted = true;
    load().then(
      (value) => wanted && setAnswer({ value }),
      (error: unknown) => wanted && setAnswer({ error: messageOf(error) }),
    );
    return () => {
      wanted = false;
    };
  }, version);
  return answer;
}
