// Light or dark (the visitor's own choice, or else the system's), and presenter mode.
window.epifan = window.epifan || {};

epifan.theme = (() => {
  const system = matchMedia("(prefers-color-scheme: dark)");
  // Storage can be blocked; a choice then lasts as long as the page.
  const attempt = (use) => {
    try {
      return use();
    } catch {
      return null;
    }
  };
  let chosen = attempt(() => localStorage.getItem("epifan-theme"));
  let presenting = attempt(() => sessionStorage.getItem("epifan-presenter")) === "true";
  let suspended = false;

  const isDark = () => (chosen ? chosen === "dark" : system.matches);

  function apply() {
    const root = document.documentElement;
    root.dataset.theme = isDark() && !suspended ? "dark" : "light";
    root.toggleAttribute("data-presenter", presenting && !suspended);
    dispatchEvent(new Event("epifan-theme"));
  }

  system.addEventListener("change", apply);
  apply();
  return {
    toggle() {
      chosen = isDark() ? "light" : "dark";
      attempt(() => localStorage.setItem("epifan-theme", chosen));
      apply();
    },
    present() {
      presenting = !presenting;
      attempt(() => sessionStorage.setItem("epifan-presenter", presenting));
      apply();
    },
    // A brief is always light and of ordinary size.
    suspend(now) {
      suspended = now;
      apply();
    },
  };
})();
