const waiting: (() => void)[] = [];
const channel = new MessageChannel();
channel.port1.onmessage = () => waiting.shift()?.();

/** Runs after the messages that are already queued. A timer would be slowed in a hidden tab. */
export function soon(run: () => void): void {
  waiting.push(run);
  channel.port2.postMessage(null);
}
