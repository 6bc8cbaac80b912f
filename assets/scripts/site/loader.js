// Unpacks the page of a recorded site (components/publishing/site/shell.py). It is the one script in index.html.

(async () => {
  const add = (tag, properties) => document.head.appendChild(Object.assign(document.createElement(tag), properties));
  const asScript = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

  // Some hosts say that such a file is compressed, and the browser has then unpacked it already.
  window.unpack = async (file) => {
    const response = await fetch(`${document.documentElement.dataset.site}/${file}.bin`);
    if (!response.ok) throw new Error(`${file}.bin is missing (status ${response.status}).`);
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
    const [page, dash] = ["page", "dash"].map((file) => window.unpack(file));
    // The largest file comes after the page is up, so it is asked for until it does.
    const persist = () => window.unpack("plotly").catch(() => new Promise((rested) => setTimeout(rested, 3000)).then(persist));
    const drawing = persist();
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
    window.renderer = new window.DashRenderer();
    plotly.src = asScript(await drawing);
  } catch (error) {
    say(`SubsetLab could not be loaded. ${error.message} Reload the page. If that fails, ask for the whole folder to be put on the site again.`);
  }
})();
