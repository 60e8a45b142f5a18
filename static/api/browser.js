const domNode = document.getElementById("api");

// validatorUrl: by default the page would send the document's address to a service on the internet.
SwaggerUIBundle({
  domNode,
  url: domNode.dataset.schema,
  validatorUrl: null,
  docExpansion: "none",
  defaultModelsExpandDepth: 0,
  deepLinking: true,
});
