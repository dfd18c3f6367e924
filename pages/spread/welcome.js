// On a first visit: what Epifan is for, and one move that makes its point.

epifan.onMount.push((page) => {
  if (location.pathname !== epifan.root || page.memory.linked || epifan.lasting.read("welcomed")) return;
  const { element } = epifan;
  const [CALM, WILD, STEPS, STEP_TIME] = [0.02, 0.6, 29, 70]; // volatilities; and milliseconds

  async function sweep() {
    for (let step = 0; step <= STEPS; step++) {
      page.charts.holding = step < STEPS;
      page.set({ volatility: +(CALM + ((WILD - CALM) * step) / STEPS).toFixed(2) });
      await Promise.all([page.answered, new Promise((done) => setTimeout(done, step ? STEP_TIME : 10 * STEP_TIME))]);
    }
    words.textContent = "Only the size of the swings changed, and not their average. The band of possible futures opened: most got a little milder, and the bad ones far worse.";
  }

  function dismiss() {
    epifan.lasting.write("welcomed", true);
    welcome.remove();
    page.controls.controls.volatility.slider.focus({ preventScroll: true });
  }

  const words = element("p", { role: "status" }, "Epifan shows what chance does to an epidemic, and how much measures against it help. Drag ", element("b", {}, "Volatility"), ": the average transmission stays the same, yet the epidemics turn out very different.");
  const show = element("button", { className: "primary", onclick: () => page.charts.holding || sweep() }, "Show me");
  const start = element("a", { href: `${epifan.root}start` }, "All questions →");
  const welcome = element("aside", { className: "welcome", ariaLabel: "Welcome" }, words, show, start, element("button", { ariaLabel: "Dismiss the welcome", title: "Dismiss", onclick: dismiss }, "×"));
  page.root.querySelector(".lead").prepend(welcome);
});
