/** @file The two cases in which the login form cannot get a token to the server. */

const wanted = new URLSearchParams(location.search).get("next") ?? "";

// A browser does not send what follows a #, even one in a token that was pasted into the link.
if (location.href.includes("#") && /[?&]token=/.test(wanted)) {
  const rest = location.href.slice(location.href.indexOf("#")).replaceAll("#", "%23");
  location.replace(`./${wanted.slice(wanted.indexOf("?"))}${rest}`);
}

// A frame in another site's page gets no cookies, so there the token goes into the address.
if (top !== self) {
  const [form] = document.forms;
  form.onsubmit = (event) => {
    event.preventDefault();
    // The rest stays as it is written: encoding it again would change a formula's plus signs.
    const pairs = wanted.match(/\?(.+)/)?.[1].split("&") ?? [];
    const token = `token=${encodeURIComponent(form.password.value)}`;
    location.replace(`./?${[...pairs.filter((pair) => !pair.startsWith("token=")), token].join("&")}`);
  };
}
