using Hullmark.Formats;
using Hullmark.Formats.Input;
using Hullmark.Pricing;

namespace Hullmark.Cli.Commands;

/// <summary>Rules as the command line gives them: names, perhaps with settings, rule files, or all.</summary>
internal static class RuleList
{
    public const string All = "all";

    public static string Known => string.Join(", ", MarketEngine.RuleNames.AsSpan());

    /// <summary>Reads the files among them.</summary>
    public static (ImmutableArray<string> Names, ImmutableArray<PricingRule> Own) Read(string text)
    {
        Dictionary<string, PricingRule> own = Split(text).Where(IsFile).ToDictionary(path => path, RuleReader.Read);
        return own.Values.CountBy(rule => rule.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new CommandFailedException(ExitCode.Refused, $"Two rule files have the name {Wording.Quote(twice)}.")
            : ([.. Split(text).Select(rule => own.GetValueOrDefault(rule)?.Name ?? rule)], [.. own.Values]);
    }

    /// <summary>What is wrong with the names and settings.</summary>
    public static string[] Faults(string text) => [.. Split(text).Where(rule => !IsFile(rule)).SelectMany(RuleFaults)];

    private static bool IsFile(string rule) => rule.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> Split(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries).SelectMany(rule => rule == All ? MarketEngine.RuleNames.AsEnumerable() : [rule]).Distinct();

    private static string[] RuleFaults(string rule)
    {
        if (rule.Split(':')[0] is var name && !MarketEngine.RuleNames.Contains(name))
        {
            return [$"{Wording.Quote(name)} is not a rule{Wording.Suggestion(name, MarketEngine.RuleNames)} The rules are {Known}."];
        }

        try
        {
            PricingRule.Parse(rule);
            return [];
        }
        catch (ArgumentException refusal)
        {
            return refusal.Message.Split(Environment.NewLine);
        }
    }
}
