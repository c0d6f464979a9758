-- Opens each file that $TEXTS lists, and writes the language server's diagnostics to $RESULTS.

vim.cmd("filetype plugin on")
local results = {}
for _, path in ipairs(vim.json.decode(vim.fn.readfile(vim.env.TEXTS)[1])) do
  vim.cmd("edit " .. vim.fn.fnameescape(path))
  vim.wait(60000, function()
    return #vim.diagnostic.get(0) > 0
  end)
  local clients = (vim.lsp.get_clients or vim.lsp.get_active_clients)()
  table.insert(results, { clients = #clients, diagnostics = vim.diagnostic.get(0) })
end
vim.fn.writefile({ vim.fn.json_encode(results) }, vim.env.RESULTS)
