// What the server wrote into the page for its scripts (components/page/boot.py).

export const boot = JSON.parse(document.getElementById("boot").textContent);
