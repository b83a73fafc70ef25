// Runs tropsolve in Pyodide, off the page's thread. It answers one request at a time.
import { loadPyodide } from "./pyodide/pyodide.mjs";

// Pyodide fetches its own files, so the only place to count their bytes is fetch itself.
function countBytes(total) {
  const plainFetch = self.fetch;
  let received = 0;
  self.fetch = async (...request) => {
    const response = await plainFetch(...request);
    if (!response.ok) throw new Error(`${response.url} gave the status ${response.status}`);
    const counter = new TransformStream({
      transform(chunk, output) {
        received += chunk.length;
        postMessage({ progress: Math.min(1, received / total) });
        output.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter), response);
  };
}

async function start() {
  const manifest = await (await fetch("manifest.json")).json();
  countBytes(manifest.bytes);
  const download = async (name) => (await fetch(`python/${name}`)).arrayBuffer();
  const [python, ...archives] = await Promise.all([
    loadPyodide({ env: { TROPSOLVE_JIT: "never" } }),
    ...manifest.archives.map(download),
  ]);
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir });
  return python.pyimport("tropsolve.web.bridge").answer;
}

const ready = start();
ready.then(
  () => postMessage({ ready: true }),
  (error) => postMessage({ broken: String(error) }),
);

onmessage = async ({ data }) => {
  try {
    postMessage({ answer: JSON.parse((await ready)(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ answer: { fault: String(error) } });
  }
};
