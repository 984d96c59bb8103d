import { concatBytes } from '../../base/bytes.ts';
import { LIMITS } from '../../base/limits.ts';
import { type FrameContent, type Framing, readFrame } from './framing.ts';

/** A piece of a body. Together the pieces are the body, byte for byte. */
export interface Frame extends FrameContent {
  bytes: Uint8Array;
  /** Where in the body it starts. For events and lines, that does not depend on the chunks. */
  position: number;
}

type BytesTest = (bytes: Uint8Array) => boolean;

const CR = 13;
const LF = 10;

/** Cuts a body into messages, wherever its chunks happen to end. */
export class Splitter {
  #pending: Uint8Array[] = [];
  #pendingBytes = 0;
  #position = 0;
  #isAtLineStart = true;
  #isAfterCr = false;

  constructor(readonly framing: Framing) {}

  /** The frames that this chunk completes. If their bytes are not worth reading, they come as one, with no data. */
  push(chunk: Uint8Array, isWorthReading: BytesTest = () => true): Frame[] {
    const ends = this.#endsIn(chunk);
    const lastEnd = ends.at(-1) ?? 0;
    const frames = lastEnd > 0 ? this.#complete(chunk.subarray(0, lastEnd), ends, isWorthReading) : [];
    if (lastEnd < chunk.length) this.#pending.push(chunk.subarray(lastEnd));
    this.#pendingBytes += chunk.length - lastEnd;
    // A message that never ends would otherwise be kept for ever.
    if (this.#pendingBytes > LIMITS.bodyBytes) frames.push(this.#frame(this.#takePending()));
    return frames;
  }

  /** What is left when the body ends. An event that lacks its empty line, or a line that was cut off, is no message. */
  end(isWhole: boolean): Frame[] {
    if (this.#pendingBytes === 0) return [];
    const bytes = this.#takePending();
    return [this.#frame(bytes, isWhole && this.framing !== 'events' ? readFrame(this.framing, bytes) : {})];
  }

  #complete(part: Uint8Array, ends: number[], isWorthReading: BytesTest): Frame[] {
    const carried = this.#pendingBytes;
    const completed = this.#takePending(part);
    if (!isWorthReading(completed)) return [this.#frame(completed)];
    let start = 0;
    return ends.map((end) => {
      const bytes = completed.subarray(start, carried + end);
      start += bytes.length;
      return this.#frame(bytes, readFrame(this.framing, bytes));
    });
  }

  #endsIn(chunk: Uint8Array): number[] {
    switch (this.framing) {
      case 'events':
        return this.#endsOfEvents(chunk);
      case 'lines':
        return indexesOf(LF, chunk).map((index) => index + 1);
      case 'text': {
        const tail = concatBytes([...this.#pending, chunk.subarray(-3)]);
        return [chunk.length - unfinishedCharacter(tail)].filter((end) => end > 0);
      }
      case 'bytes':
        return chunk.length > 0 ? [chunk.length] : [];
    }
  }

  #endsOfEvents(chunk: Uint8Array): number[] {
    const ends: number[] = [];
    let lineStart = 0;
    for (const index of lineBreaksIn(chunk)) {
      if (index > lineStart) this.#onText();
      lineStart = index + 1;
      const completesBreak = chunk[index] === LF && this.#isAfterCr;
      this.#isAfterCr = chunk[index] === CR;
      if (completesBreak) {
        // The event ended at the CR. Its LF joins it, or else stands alone, so that the next one starts behind it.
        if (ends.at(-1) === index) ends[ends.length - 1] = index + 1;
        else if (index === 0 && this.#pendingBytes === 0) ends.push(1);
      } else if (this.#isAtLineStart) ends.push(index + 1);
      else this.#isAtLineStart = true;
    }
    if (chunk.length > lineStart) this.#onText();
    return ends;
  }

  #onText(): void {
    this.#isAtLineStart = false;
    this.#isAfterCr = false;
  }

  #takePending(last: Uint8Array = new Uint8Array()): Uint8Array {
    if (this.#pendingBytes === 0) return last;
    this.#pendingBytes = 0;
    return concatBytes([...this.#pending.splice(0), last]);
  }

  #frame(bytes: Uint8Array, { data, event, id, retry }: FrameContent = {}): Frame {
    const position = this.#position;
    this.#position += bytes.length;
    return { bytes, position, data, event, id, retry };
  }
}

function lineBreaksIn(chunk: Uint8Array): number[] {
  const [feeds, returns] = [indexesOf(LF, chunk), indexesOf(CR, chunk)];
  return returns.length === 0 ? feeds : [...feeds, ...returns].sort((one, other) => one - other);
}

function indexesOf(byte: number, chunk: Uint8Array): number[] {
  const indexes: number[] = [];
  for (let index = chunk.indexOf(byte); index >= 0; index = chunk.indexOf(byte, index + 1))
    indexes.push(index);
  return indexes;
}

/** How many bytes at the end are the start of a UTF-8 character. */
function unfinishedCharacter(bytes: Uint8Array): number {
  for (let count = 1; count <= 3; count++) {
    const byte = bytes.at(-count) ?? 0;
    if (byte < 0x80) return 0;
    // A first byte starts with as many ones as its character has bytes.
    if (byte >= 0xc0) return Math.clz32(~(byte << 24)) > count ? count : 0;
  }
  return 0;
}
