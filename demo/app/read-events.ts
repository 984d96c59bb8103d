/** The events of a body as the demo's own server writes them. */
export async function* readEvents(body: Response['body']): AsyncGenerator<{ event: string; data: string }> {
  let rest = '';
  for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
    const blocks = (rest + text).split('\n\n');
    rest = blocks.pop() ?? '';
    for (const block of blocks)
      yield { event: /^event: (.*)/m.exec(block)?.[1] ?? '', data: /^data: (.*)/m.exec(block)?.[1] ?? '' };
  }
}
