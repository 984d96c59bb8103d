import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import pLimit from 'p-limit';
import { InputError } from '../base/errors.ts';
import { environmentNameOf } from '../scenario/secrets.ts';

const answers = new Map<string, Promise<string>>();
const queue = pLimit(1);

/** From the environment, or else asked for on the terminal, once. */
export async function askSecret(name: string): Promise<string> {
  const variable = environmentNameOf(name);
  const given = process.env[variable];
  if (given !== undefined) return given;
  if (!process.stdin.isTTY)
    throw new InputError(`${name} was redacted, and a live server needs it. Set ${variable}`);
  const answer = answers.get(name) ?? queue(() => askUnseen(`${name} (or set ${variable}): `));
  answers.set(name, answer);
  return answer;
}

async function askUnseen(question: string): Promise<string> {
  process.stderr.write(`\r\x1b[K${question}`);
  const reader = createInterface({
    input: process.stdin,
    output: new Writable({ write: (_chunk, _encoding, done) => done() }),
    terminal: true,
  });
  reader.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  const answer = await reader.question('');
  reader.close();
  process.stderr.write('\n');
  return answer;
}
