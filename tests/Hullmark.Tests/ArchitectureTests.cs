using System.Text.RegularExpressions;

namespace Hullmark.Tests;

public partial class ArchitectureTests
{
    private static readonly string Engine = Path.Combine(TestFiles.Root, "src", "Hullmark");

    [Fact]
    public void Each_folder_uses_only_those_above_it_in_the_manual()
    {
        List<string> folders = [.. FolderRow().Matches(File.ReadAllText(Path.Combine(TestFiles.Root, "docs", "architecture.md"))).Select(row => row.Groups[1].Value)];
        Assert.Equal(Directory.GetDirectories(Engine).Select(Path.GetFileName).Except(["bin", "obj"]).Order(), folders.Order());
        foreach ((int place, string folder) in folders.Index())
        {
            // A result names the rule that it was priced by.
            Assert.Empty(Used(folder).Except(folders[..(place + 1)]).Except(folder == "Results" ? ["Pricing"] : []));
        }
    }

    [Fact]
    public void The_verifier_shares_no_model_with_the_engine() => Assert.Empty(Used("Verification").Except(["Market", "Results", "Solver", "Pricing", "Verification"]));

    private static IEnumerable<string> Used(string folder) => Directory.GetFiles(Path.Combine(Engine, folder), "*.cs", SearchOption.AllDirectories)
        .SelectMany(file => Using().Matches(File.ReadAllText(file))).Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex FolderRow();

    [GeneratedRegex(@"^using Hullmark\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Using();
}
