// On the document, because a printout's button is replaced with each choice of how to print.
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
});

// The address keeps the choices, for a reload or a bookmark. htmx's own history is switched off.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful && detail.requestConfig.elt.matches(".print-options")) {
    history.replaceState(null, "", detail.xhr.responseURL);
  }
});
