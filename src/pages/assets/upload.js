// Shows how much of a file has been sent. The form works without this.
"use strict";

const upload = document.querySelector("form.upload");
upload?.addEventListener("submit", (event) => {
  const [bar, button] = [upload.querySelector("progress"), upload.querySelector("button")];
  const request = new XMLHttpRequest();
  request.upload.addEventListener("progress", (sent) => {
    [bar.max, bar.value] = [sent.total, sent.loaded];
  });
  request.addEventListener("loadend", () => {
    [bar.hidden, button.disabled] = [true, false];
    if (request.status === 200) {
      location.assign(request.responseURL);
    } else {
      // The browser sends it again, and shows the server's own page about the fault.
      upload.submit();
    }
  });
  event.preventDefault();
  [bar.hidden, button.disabled] = [false, true];
  request.open("POST", upload.action);
  request.send(new FormData(upload));
});
