// Copies the XML docs of an assembly, without those of the types and members that its users cannot see.
//   dotnet fsi PublicDocs.fsx ASSEMBLY SOURCE TARGET
open System.IO
open System.Reflection
open System.Reflection.Metadata
open System.Text.RegularExpressions
open System.Xml.Linq

let assembly, source, target =
    fsi.CommandLineArgs[1], fsi.CommandLineArgs[2], fsi.CommandLineArgs[3]

let image = new PortableExecutable.PEReader(File.OpenRead assembly)
let metadata = image.GetMetadataReader()

/// A type's name in the docs, if it and the types around it are public.
let rec publicName (definition: TypeDefinition) : string option =
    let name = metadata.GetString definition.Name

    match definition.Attributes &&& TypeAttributes.VisibilityMask with
    | TypeAttributes.Public -> Some $"{metadata.GetString definition.Namespace}.{name}"
    | TypeAttributes.NestedPublic ->
        publicName (metadata.GetTypeDefinition(definition.GetDeclaringType()))
        |> Option.map (fun outer -> $"{outer}.{name}")
    | _ -> None

let parameterCount (method: MethodDefinition) : int =
    let mutable signature = metadata.GetBlobReader method.Signature

    if signature.ReadSignatureHeader().IsGeneric then
        signature.ReadCompressedInteger() |> ignore

    signature.ReadCompressedInteger()

/// The names under which a type's public members are documented, each with its number of parameters.
let publicMembers (definition: TypeDefinition) : (string * int) list =
    [
        for method in Seq.map metadata.GetMethodDefinition (definition.GetMethods()) do
            if method.Attributes &&& MethodAttributes.MemberAccessMask = MethodAttributes.Public then
                let name = metadata.GetString method.Name
                name.Replace('.', '#'), parameterCount method

                // A property is documented in place of its getter, and a union's case in place of its maker.
                if name.StartsWith "get_" then
                    name[4..], parameterCount method
                elif name.StartsWith "New" then
                    name[3..], 0

        for field in Seq.map metadata.GetFieldDefinition (definition.GetFields()) do
            if field.Attributes &&& FieldAttributes.FieldAccessMask = FieldAttributes.Public then
                metadata.GetString field.Name, 0
    ]

let visible: Set<string * int> =
    set
        [
            for definition in Seq.map metadata.GetTypeDefinition metadata.TypeDefinitions do
                for typeName in Option.toList (publicName definition) do
                    typeName, 0

                    for name, count in publicMembers definition do
                        $"{typeName}.{name}", count
        ]

/// An entry is named as in "M:Type.Method``1(First,Generic{A,B})".
let isVisible (entry: XElement) : bool =
    let parts = entry.Attribute("name").Value[2..].Split '('
    let nested = @"\{(?>[^{}]|(?<open>\{)|(?<-open>\}))*\}|\[[^\]]*\]"

    let count =
        if parts.Length = 1 then
            0
        else
            Regex.Replace(parts[1], nested, "").Split(',').Length

    visible.Contains(Regex.Replace(parts[0], @"``\d+$", ""), count)

let docs = XDocument.Load source
docs.Descendants "member" |> Seq.filter (isVisible >> not) |> Extensions.Remove
Directory.CreateDirectory(Path.GetDirectoryName target) |> ignore
docs.Save target
