// Prints the code cells of a notebook as one script.
open System.Text.Json.Nodes

let notebook = JsonNode.Parse(System.IO.File.ReadAllText fsi.CommandLineArgs[1])

for cell in notebook["cells"].AsArray() do
    if string cell["cell_type"] = "code" then
        printfn "%s\n" (cell["source"].AsArray() |> Seq.map string |> String.concat "")
