using System.Text.RegularExpressions;
using System.Xml.Linq;
using Copula.Cli;

namespace Copula.Unit;

/// <summary>A line in Model.txt or Commands.txt has been released: add lines, and never change or remove one.</summary>
public sealed class SurfaceTests
{
    private static readonly System.Reflection.Assembly ModelAssembly = typeof(Model.Pairs).Assembly;

    [Fact]
    public void The_model_has_the_listed_members() => Matches("Model.txt", Listing.Lines(ModelAssembly));

    [Fact]
    public void The_tool_has_the_listed_commands_and_options() => Matches(
        "Commands.txt",
        from command in App.Root().Subcommands
        from line in command.Arguments.Select(argument => $"<{argument.Name}>")
            .Concat(command.Options.Select(option => option.Name + (option.Required ? " (required)" : "")))
        select $"{command.Name} {line}");

    [Fact]
    public void The_facade_shows_no_FSharp_type_but_in_its_bridge() => Assert.Empty(
        from type in Listing.Types(typeof(Pairs).Assembly)
        where type != typeof(Bridging.Bridge)
        from member in Listing.Members(type)
        from used in Listing.TypesIn(member)
        where used.Assembly == ModelAssembly || used.Assembly == typeof(Microsoft.FSharp.Core.Unit).Assembly
        select $"{type.Name}.{member.Name}");

    // The C# compiler checks this for the facade; the F# compiler has no such warning.
    [Fact]
    public void Every_public_member_of_the_model_has_a_doc_comment()
    {
        var documented = XDocument.Load(Path.ChangeExtension(ModelAssembly.Location, ".xml")).Descendants("member")
            .Select(member => Regex.Replace(member.Attribute("name")!.Value[2..], @"`+\d+|\(.*", "")).ToHashSet();
        var missing =
            from type in Listing.Types(ModelAssembly)
            from name in Listing.Cases(type).Select(union => union.Name).Concat(Listing.Members(type).Select(member => member.Name)).Prepend("")
            let id = $"{type.FullName!.Replace('+', '.').Split('`')[0]}.{name.Replace('.', '#')}".TrimEnd('.')
            where !documented.Contains(id)
            select id;
        Assert.False(missing.Any(), string.Join("\n", missing));
    }

    private static void Matches(string file, IEnumerable<string> lines)
    {
        var path = Path.Combine(Tool.Root, "tests", "Unit", "Surface", file);
        string[] actual = [.. lines.Order(StringComparer.Ordinal)], listed = File.ReadAllLines(path);
        var changes = listed.Except(actual).Select(line => "- " + line).Concat(actual.Except(listed).Select(line => "+ " + line)).ToList();
        Assert.True(changes.Count == 0, $"{file} differs from the code:\n{string.Join("\n", changes)}");
    }
}
