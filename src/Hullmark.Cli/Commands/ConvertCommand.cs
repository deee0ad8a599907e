using System.CommandLine;
using Hullmark.Cli.Shell;
using Hullmark.Formats;

namespace Hullmark.Cli.Commands;

internal sealed class ConvertCommand : ToolCommand
{
    private readonly CaseInput caseInput;
    private readonly Argument<string> output;

    public ConvertCommand()
        : base("convert", "Write any readable case in Hullmark's own format.", "convert case118.m case118.xlsx", "convert rts-gmlc july-6 --day 2020-07-06")
    {
        caseInput = new CaseInput(this);
        output = AddPath("OUT", "A .json file, an .xlsx workbook, or a folder for CSV tables.");
    }

    public override void Run(ParseResult line, Terminal terminal)
    {
        string path = line.GetRequiredValue(output);
        caseInput.RefuseAsOutput(line, path);
        LoadedCase loaded = caseInput.Read(line);
        CaseWriter.Write(loaded.Market, path);
        SayWritten(line, terminal, path, loaded.Notices);
    }
}
