import { styleText } from 'node:util';
import { plainText } from '../plain-text.ts';

export const EXIT = { passed: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** Lines for a person: with a live last line on a terminal, plain elsewhere. */
export class Terminal {
  readonly #stream: NodeJS.WriteStream;
  #status = '';

  /** When standard output carries a result, all else goes to standard error. */
  constructor(stdoutIsTaken: boolean | undefined) {
    this.#stream = stdoutIsTaken ? process.stderr : process.stdout;
  }

  line(text: string, colour?: 'green' | 'red' | 'yellow' | 'dim'): void {
    const plain = text.replace(/\p{Cc}/gu, ' ');
    const coloured =
      colour && this.#stream.isTTY && this.#stream.hasColors() ? styleText(colour, plain) : plain;
    this.#write(`${coloured}\n`);
  }

  status(text: string): void {
    this.#status = plainText(text);
    this.#write('');
  }

  #write(text: string): void {
    const stream = this.#stream;
    stream.write(stream.isTTY ? `\r\x1b[K${text}${this.#status.slice(0, (stream.columns || 80) - 1)}` : text);
  }
}
