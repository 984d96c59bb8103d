import { concatBytes } from '../../base/bytes.ts';
import { LIMITS } from '../../base/limits.ts';
import { type FrameContent, type Framing, readFrame } from './framing.ts';

/** A piece of a body. Together the pieces are the body, byte for byte. */
export interface Frame extends FrameContent {
  bytes: Uint8Array;
  /** Where in the body it starts. For events and lines, that does not depend on the chunks. */
  position: number;
}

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

  /** The frames that this chunk completes. */
  push(chunk: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    let start = 0;
    for (const end of this.#endsIn(chunk)) {
      const bytes = this.#takePending(chunk.subarray(start, end));
      frames.push(this.#frame(bytes, readFrame(this.framing, bytes)));
      start = end;
    }
    if (start < chunk.length) this.#pending.push(chunk.subarray(start));
    this.#pendingBytes += chunk.length - start;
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

  #endsIn(chunk: Uint8Array): number[] {
    switch (this.framing) {
      case 'events':
        return this.#endsOfEvents(chunk);
      case 'lines':
        return endsOfLines(chunk);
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
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      const completesBreak = byte === LF && this.#isAfterCr;
      this.#isAfterCr = byte === CR;
      if (byte !== CR && byte !== LF) this.#isAtLineStart = false;
      else if (completesBreak) {
        // The event ended at the CR. Its LF joins it, or else stands alone, so that the next one starts behind it.
        if (ends.at(-1) === index) ends[ends.length - 1] = index + 1;
        else if (index === 0 && this.#pendingBytes === 0) ends.push(1);
      } else if (this.#isAtLineStart) ends.push(index + 1);
      else this.#isAtLineStart = true;
    }
    return ends;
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

function endsOfLines(chunk: Uint8Array): number[] {
  const ends: number[] = [];
  for (let end = chunk.indexOf(LF) + 1; end > 0; end = chunk.indexOf(LF, end) + 1) ends.push(end);
  return ends;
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
