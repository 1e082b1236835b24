// Made-up files of measurements, and the ways that a user hands them to the page.

/** Seeded uniform numbers in (0, 1), from the Park-Miller generator. */
export function uniforms(seed = 12345) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

export function lines(header, count, row) {
  return header + Array.from({ length: count }, (_, i) => `${row(i)}\n`).join("");
}

/** JMeter results in which one request in twenty stalls. */
export function loadTest(count) {
  const u = uniforms();
  const elapsed = () => Math.round((u() < 0.05 ? 300 : 20) * Math.exp(0.3 * Math.sqrt(-2 * Math.log(u())) * Math.cos(2 * Math.PI * u())));
  return lines(
    "timeStamp,elapsed,label,responseCode,responseMessage,threadName,success,bytes,URL,Latency\n",
    count,
    (i) => `${1700000000000 + 7 * i},${elapsed()},Page ${i % 2},200,OK,Thread Group 1-1,true,1834,https://example.test/catalogue/items,12`,
  );
}

/** Drops a file on an element. A size makes it that many zero bytes. */
export function drop(target, name, content) {
  return target.evaluate(
    (element, [name, content]) => {
      const dataTransfer = new DataTransfer();
      const megabyte = new Blob([new Uint8Array(1 << 20)]);
      dataTransfer.items.add(new File(typeof content === "number" ? Array(content >> 20).fill(megabyte) : [content], name));
      element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, content],
  );
}

/** Waits until the dialog shows a reading or says why it cannot. */
export function read(page) {
  return page.waitForSelector(".import[aria-busy=false] :is(.import-reading, .error)");
}
