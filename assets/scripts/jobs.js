// The browser's side of a background job: its progress bar, its Cancel button, and its result.

epifan.Job = class {
  static current = null;

  // Resolves to a Response, or to null if the job was lost. Aborting the signal cancels it.
  static run(view, body, signal, onProgress) {
    const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    return new Promise((resolve, reject) => {
      const job = (epifan.Job.current = { id, onProgress });
      job.finish = (response) => {
        if (epifan.Job.current !== job) return;
        epifan.Job.current = null;
        if (!response) dash_clientside.set_props("job-cancel", { data: id });
        if (signal.aborted) reject(signal.reason);
        else resolve(response);
      };
      // With no worker to take it, a queued job would wait for ever.
      job.heard = () => {
        clearTimeout(job.silence);
        job.silence = setTimeout(job.finish, 20000, null);
      };
      job.heard();
      signal.addEventListener("abort", () => job.finish(null));
      dash_clientside.set_props("job-request", { data: { id, view, body } });
    });
  }
};

// With a share, a bar and Cancel; with none, an offer to carry on; with nothing to say, hidden.
epifan.showProgress = (root, state, share) => {
  const node = root.querySelector(".progress");
  node.hidden = !state;
  if (!state) return;
  const [bar, button] = [node.querySelector("progress"), node.querySelector("button")];
  bar.hidden = state !== "running";
  button.hidden = state === "crowded";
  bar.value = share ?? 0;
  epifan.setText(node.querySelector("span"), { running: "Rough result. Working…", stopped: "This is a rough result.", crowded: "Rough result: the server is busy." }[state]);
  epifan.setText(button, state === "running" ? "Cancel" : "Finish it");
};

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  epifanJob: {
    result(result) {
      const job = epifan.Job.current;
      if (job?.id === result?.id) job?.finish(new Response(result.body, { status: result.status }));
    },
    progress(share) {
      if (typeof share === "number") {
        epifan.Job.current?.heard();
        epifan.Job.current?.onProgress(share);
      }
    },
    running(running) {
      const job = epifan.Job.current;
      if (!job) return;
      // A job that ends with no result has lost its worker or its store.
      clearTimeout(job.loss);
      if (!running) job.loss = setTimeout(job.finish, 1500, null);
    },
  },
});
