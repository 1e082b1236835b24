// Files in and out, the clipboard and storage. In a sandboxed frame any of these may be refused.

/** What is read of a file when its control sets no data-limit. A byte past a limit is enough for the reader to refuse it. */
const defaultLimit = 4 << 20;

export function download(name: string, type: string, data: BlobPart): void {
  const href = URL.createObjectURL(new Blob([data], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function copy(text: string, done: (copied: boolean) => void): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    done(false);
    return;
  }
  done(true);
}

export function load(key: string): string {
  try {
    return localStorage.getItem(key) ?? "";
  } catch {
    return "";
  }
}

export function store(key: string, value: string): boolean {
  try {
    localStorage.setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

async function receive(file: File, zone: HTMLElement | null): Promise<void> {
  const limit = Number(zone?.dataset.limit ?? defaultLimit);
  // A folder, or a file that has gone, reads as empty, which every reader names.
  const buffer = await file
    .slice(0, limit + 1)
    .arrayBuffer()
    .catch(() => new ArrayBuffer(0));
  const detail = { purpose: zone?.dataset.file ?? "scenario", name: file.name, data: new Uint8Array(buffer) };
  document.dispatchEvent(new CustomEvent("straggler-file", { detail }));
}

/** A file chosen in, or dropped on, an element with data-file goes to that purpose. Dropped elsewhere, it is a scenario. */
export function acceptFiles(): void {
  document.addEventListener("change", ({ target }) => {
    if (target instanceof HTMLInputElement && target.files?.[0]) {
      void receive(target.files[0], target.closest("[data-file]"));
      target.value = "";
    }
  });
  document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (file) {
      event.preventDefault();
      void receive(file, (event.target as Element).closest("[data-file]"));
    }
  });
}
