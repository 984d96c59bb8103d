const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Not a timer, which a hidden tab would hold back. */
export function nextTask(): Promise<void> {
  if (!channel) {
    channel = new MessageChannel();
    channel.port1.onmessage = () => waiting.shift()?.();
  }
  channel.port2.postMessage(undefined);
  return new Promise((resolve) => waiting.push(resolve));
}
