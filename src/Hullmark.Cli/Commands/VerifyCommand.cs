using System.CommandLine;
using Hullmark.Cli.Shell;
using Hullmark.Formats;
using Hullmark.Formats.Results;
using Hullmark.Market;
using Hullmark.Verification;

namespace Hullmark.Cli.Commands;

internal sealed class VerifyCommand : ToolCommand
{
    private readonly CaseInput caseInput;
    private readonly Argument<string> folder;

    public VerifyCommand()
        : base("verify", "Check a result against its case: feasibility, cost, settlement and the hull certificate.", "verify day.json.gz results")
    {
        caseInput = new CaseInput(this);
        folder = AddPath("DIR", "The result's folder.");
    }

    public static string[] Faults(VerificationReport report) =>
    [
        .. report.Faults.Select(fault => fault.ToString()),
        .. report.FaultCount > report.Faults.Length ? [$"{Figures.Whole(report.FaultCount - report.Faults.Length)} more faults are not listed"] : Array.Empty<string>(),
    ];

    public override void Run(ParseResult line, Terminal terminal)
    {
        string results = line.GetRequiredValue(folder);
        LoadedCase loaded = caseInput.Read(line, ResultReader.ReadDay(results));
        SavedResult saved = Read(results, loaded.Market);
        VerificationReport report = Verifier.Verify(saved.Market, saved.Result);
        List<string> faults = [.. saved.Discrepancies.Select(fault => fault.ToString()), .. Faults(report)];
        if (faults.Count > 0)
        {
            throw new CommandFailedException(ExitCode.Fault, "The result fails verification.", faults);
        }

        if (WantsJson(line))
        {
            terminal.Json(json =>
            {
                json.WriteTexts("checked", report.Checked);
                json.WriteTexts("faults", faults);
            });
            return;
        }

        terminal.Heading(CaseOutline.Line(saved.Market));
        foreach (string check in report.Checked)
        {
            terminal.Line("Checked " + check);
        }

        terminal.Line("The result holds.");
    }

    /// <summary>A table that is damaged, or does not fit the case, is a fault of the result and not of the command's input.</summary>
    private static SavedResult Read(string results, MarketCase market)
    {
        try
        {
            return ResultReader.Read(results, market);
        }
        catch (InputException unfit)
        {
            throw new CommandFailedException(ExitCode.Fault, "The result fails verification: it is not a whole result of this case.", [.. unfit.Faults.Select(fault => fault.ToString())]);
        }
    }
}
