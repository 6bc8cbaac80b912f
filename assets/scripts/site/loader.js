// Unpacks the page of a recorded site (components/publishing/site/shell.py). It is the one script in index.html.

(async () => {
  const add = (tag, properties) => document.head.appendChild(Object.assign(document.createElement(tag), properties));
  const asScript = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

  // Some hosts say that such a file is compressed, and the browser has then unpacked it already.
  window.unpack = async (file, signal) => {
    const response = await fetch(`${document.documentElement.dataset.site}/${file}.bin`, { signal });
    if (!response.ok) throw new RangeError(`${file}.bin is missing (status ${response.status}).`);
    const blob = await response.blob();
    const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
    return first === 0x1f && second === 0x8b ? new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).text() : blob.text();
  };

  const say = (text) => (document.getElementById("loading").innerText = text);
  if (location.protocol === "file:") {
    return say(
      "A browser will not run this site from a disk. Put the folder on a web host. Or, in the folder, run\n\npython3 -m http.server --bind 127.0.0.1\n\nand open http://127.0.0.1:8000/",
    );
  }
  try {
    const plotly = add("script", { id: "plotly" });
    const [page, dash, drawing] = ["page", "dash", "plotly"].map((file) => window.unpack(file));
    const { boot, config, answers, start, styles, modules } = JSON.parse(await page);
    add("style", { textContent: styles });
    add("script", { id: "boot", type: "application/json", textContent: JSON.stringify(boot) });
    add("script", { id: "_dash-config", type: "application/json", textContent: JSON.stringify(config) });
    const imports = Object.fromEntries(Object.entries(modules).map(([module, text]) => [module, asScript(text)]));
    add("script", { type: "importmap", textContent: JSON.stringify({ imports }) });

    // Dash asks its server for the layout.
    const fetchFile = window.fetch;
    window.fetch = (address, ...more) => {
      const answer = answers[String(address).split("/").at(-1)];
      return answer ? Promise.resolve(new Response(answer, { headers: { "Content-Type": "application/json" } })) : fetchFile(address, ...more);
    };
    const library = add("script", { src: asScript(await dash) });
    await new Promise((loaded) => library.addEventListener("load", loaded));
    add("script", { textContent: start });
    // Only now, so that a failure to fetch it can still be said in place of the page.
    plotly.src = asScript(await drawing);
    window.renderer = new window.DashRenderer();
  } catch (error) {
    say(`SubsetLab could not be loaded. ${error.message} Reload the page. If that fails, ask for the whole folder to be put on the site again.`);
  }
})();
