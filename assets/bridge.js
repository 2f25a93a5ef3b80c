// Dash loads this before it renders. It holds on to the Leaflet map and to callback values until the modules in js/
// are there to take them.
window.rotorsight = { inbox: [], deliver: null };

window.rotorsight.map = new Promise((resolve) => {
  L.Map.addInitHook(function () {
    if (this.getContainer().id === "map") this.whenReady(() => resolve(this));
  });
});

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  rotorsight: {
    forward(value) {
      const [{ id }] = window.dash_clientside.callback_context.inputs_list;
      const closed = window.dash_clientside.callback_context.triggered.filter((each) => !each.value);
      const news = id ? [id, value] : ["closed", closed.map(({ prop_id }) => JSON.parse(prop_id.replace(".opened", "")).dialog)];
      const bridge = window.rotorsight;
      bridge.deliver ? bridge.deliver(...news) : bridge.inbox.push(news);
    },
    // See dashboard/panels/patches.py.
    patch(patches) {
      if (!patches.every(([id]) => window.dash_component_api.getLayout(id))) return;
      for (const [id, props] of patches) window.dash_clientside.set_props(id, props);
    },
  },
});
