-- Reads a list of texts from $TEXTS and writes what tree-sitter makes of each to $RESULTS.

local treesitter = vim.treesitter
local library = "tree-sitter/qmod.so"
if treesitter.language.add then
  treesitter.language.add("qmod", { path = library })
else
  treesitter.require_language("qmod", library)
end

local function read(path)
  return table.concat(vim.fn.readfile(path), "\n")
end

local parse_query = treesitter.query.parse or treesitter.query.parse_query
local highlights = parse_query("qmod", read("tree-sitter/queries/highlights.scm"))

local results = {}
for _, text in ipairs(vim.json.decode(read(vim.env.TEXTS))) do
  local root = treesitter.get_string_parser(text, "qmod"):parse()[1]:root()
  local captures = {}
  for id, node in highlights:iter_captures(root, text, 0, -1) do
    local from, to = select(3, node:start()), select(3, node:end_())
    table.insert(captures, { name = highlights.captures[id], from = from, to = to })
  end
  table.insert(results, { tree = root:sexpr(), isBroken = root:has_error(), captures = captures })
end
vim.fn.writefile({ vim.fn.json_encode(results) }, vim.env.RESULTS)
