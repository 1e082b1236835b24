// Fetches the built files. They ship compressed, since a static host may compress nothing.

type Asset = "programs" | "decoder" | "charts";

const script = document.currentScript as HTMLScriptElement;
const files: Record<Asset, string> = JSON.parse(script.dataset.files ?? "{}");

export async function fetched(asset: Asset): Promise<ArrayBuffer> {
  const response = await fetch(files[asset]);
  if (!response.ok) {
    throw new Error(`${files[asset]} gave status ${response.status}`);
  }
  return response.arrayBuffer();
}

export async function inflated(asset: Asset): Promise<ArrayBuffer> {
  const data = await fetched(asset);
  // A host that labels the file as gzip has had the browser inflate it already.
  const [first, second] = new Uint8Array(data, 0, 2);
  if (first !== 0x1f || second !== 0x8b) {
    return data;
  }
  return new Response(new Blob([data]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

export function scriptAddress(source: BlobPart): string {
  return URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
}

export async function runScript(asset: "charts"): Promise<void> {
  const element = Object.assign(document.createElement("script"), { src: scriptAddress(await inflated(asset)) });
  await new Promise((resolve, reject) => {
    element.onload = resolve;
    element.onerror = () => reject(new Error(`${files[asset]} did not run`));
    document.head.append(element);
  });
  URL.revokeObjectURL(element.src);
}
