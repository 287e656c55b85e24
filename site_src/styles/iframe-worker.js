/* Browsers refuse to start a Web Worker from a page opened on disk. This runs Material's search script in a
   hidden frame instead; the script recognises that by the name IFrameWorker. The file's name tells Material's
   offline plugin not to fetch a stand-in from another host. */
"use strict";

if (location.protocol === "file:") {
  window.Worker = window.IFrameWorker = class extends EventTarget {
    constructor(url) {
      super();
      const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
      const scope = (this.scope = frame.contentWindow);
      const load = (src) =>
        new Promise((onload, onerror) =>
          scope.document.head.append(Object.assign(scope.document.createElement("script"), { src, onload, onerror })),
        );
      // Writing the document now stops the browser from replacing it with a blank one later.
      scope.document.open();
      scope.document.close();
      scope.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
      scope.importScripts = async (...urls) => {
        for (const next of urls) await load(next);
      };
      this.started = load(new URL(url, location.href).href);
    }

    postMessage(data) {
      this.started.then(() => this.scope.dispatchEvent(new MessageEvent("message", { data })));
    }
  };
}
