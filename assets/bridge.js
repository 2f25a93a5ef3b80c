// Dash loads this before it renders. It holds on to the Leaflet map and to callback values until the modules in js/
// are there to take them.
window.rotorsight = { inbox: [], deliver: null, missed: false }; // missed: whether a request went unanswered

window.rotorsight.map = new Promise((resolve) => {
  L.Map.addInitHook(function () {
    if (this.getContainer().id === "map") this.whenReady(() => resolve(this));
  });
});

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  rotorsight: {
    forward(value) {
      const { id } = window.dash_clientside.callback_context.inputs_list[0];
      const bridge = window.rotorsight;
      bridge.deliver ? bridge.deliver(id, value) : bridge.inbox.push([id, value]);
    },
  },
});

// Dash drops a superseded callback's outputs, yet applies its set_props, so a slow answer could replace a newer one.
// This drops the whole of such an answer, for the callbacks marked `latest_only` in dashboard/panels/parts.py.
{
  const [plainFetch, latest] = [window.fetch.bind(window), new Map()];
  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const { output } = JSON.parse(options.body);
    latest.set(output, options);
    const response = await plainFetch(url, options).catch((error) => {
      window.rotorsight.missed = true;
      throw error;
    });
    if (!response.headers.has("Rotorsight-Latest-Only")) return response;
    await response.clone().arrayBuffer(); // a long answer can still be overtaken while it arrives
    return latest.get(output) === options ? response : new Response(null, { status: 204 });
  };
}
