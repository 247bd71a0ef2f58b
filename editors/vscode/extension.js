const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("gls").get("path");
  client = new LanguageClient("gls", "GlsLang", { command, args: ["lsp"] }, { documentSelector: [{ language: "gls" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
