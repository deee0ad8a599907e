using System.CommandLine;
using Hullmark.Cli.Shell;
using Hullmark.Formats;
using Hullmark.Formats.Results;
using Hullmark.Market;
using Hullmark.Results;

namespace Hullmark.Cli.Commands;

/// <summary>A command that reads a case, puts it to the engine, and writes and prints the result.</summary>
internal abstract class MarketCommand : ToolCommand
{
    private const string DefaultFolder = "hullmark-results";
    private const string InterruptedFolder = "interrupted";

    private readonly CaseInput caseInput;
    private readonly MarketInput marketInput;
    private readonly Option<string> output;

    protected MarketCommand(string name, string description, bool caseIsOptional, params string[] examples)
        : base(name, description, examples)
    {
        caseInput = new CaseInput(this, caseIsOptional);
        output = AddOption("--out", "DIR", $"The folder for the result. Default: {DefaultFolder}.");
        marketInput = new MarketInput(this);
    }

    public sealed override void Run(ParseResult line, Terminal terminal)
    {
        string folder = line.GetValue(output) ?? Path.Combine(".", DefaultFolder);
        caseInput.RefuseAsOutput(line, folder);
        RefuseUnwritable(folder);
        LoadedCase loaded = caseInput.Read(line);
        MarketOptions options = marketInput.Options(line);
        MarketCase market = marketInput.WithReference(line, loaded.Market);
        MarketResult result;
        try
        {
            using ProgressDisplay? progress = WantsProgress(line) ? new ProgressDisplay(terminal) : null;
            result = Solve(line, market, options, progress, terminal.Interruption.Defer());
        }
        catch (InvalidCaseException refusal)
        {
            throw loaded.Locate(refusal);
        }
        catch (InterruptedException interruption) when (interruption.Result is { } best)
        {
            // An unpriced schedule does not replace an earlier, finished result.
            folder = File.Exists(Path.Combine(folder, SummaryFile.Name)) ? Path.Combine(folder, InterruptedFolder) : folder;
            Save(best with { Notices = best.Notices.Add("The run was interrupted; this is the best schedule found until then, unpriced") });
            throw new CommandFailedException(ExitCode.Interrupted, $"Interrupted. The best schedule so far is in {folder}; price --schedule can price it.");
        }

        result = Save(result);
        if (WantsJson(line))
        {
            terminal.Output.Write(File.ReadAllText(Path.Combine(folder, SummaryFile.Name)));
        }
        else
        {
            Comparison.Print(terminal, market, result);
            terminal.Line($"Results are in {folder}" + (line.GetValue(output) is null ? " (choose another folder with --out)" : ""));
        }

        MarketResult Save(MarketResult solved)
        {
            solved = solved with { Notices = loaded.Notices.AddRange(solved.Notices) };
            foreach (string file in ResultWriter.Write(folder, market, solved, new ResultWriteOptions { Day = caseInput.Day(line), Threads = options.Threads }))
            {
                terminal.Remark($"A file that is no part of a result was in the way, and is now {Path.Combine(folder, file)}");
            }

            return solved;
        }
    }

    protected abstract MarketResult Solve(ParseResult line, MarketCase market, MarketOptions options, IProgress<MarketProgress>? progress, CancellationToken cancellation);

    /// <summary>Finds out before a long solve, and leaves no trace.</summary>
    private static void RefuseUnwritable(string folder)
    {
        string existing = Path.GetFullPath(folder);
        while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
        {
            existing = parent;
        }

        try
        {
            File.OpenHandle(Path.Combine(existing, "." + Path.GetRandomFileName()), FileMode.CreateNew, FileAccess.Write, options: FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandFailedException(ExitCode.Refused, $"--out: {existing} is {(File.Exists(existing) ? "a file, not a folder" : "a folder that cannot be written to")}.");
        }
    }
}
