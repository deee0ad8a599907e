using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Hullmark.Cli.Commands;
using Hullmark.Cli.Shell;
using Hullmark.Formats;
using Hullmark.Formats.Input;
using Hullmark.Formats.Json;
using Hullmark.Formats.Results;
using Hullmark.Results;

namespace Hullmark.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class Tool
{
    public static ExitCode Run(string[] args, Terminal terminal) => Run(
        args,
        terminal,
        [
            new ClearCommand(),
            new PriceCommand(),
            new SimulateCommand(),
            new ExplainCommand(),
            new SweepCommand(),
            new RulesCommand(),
            new SplitSavingsCommand(),
            new VerifyCommand(),
            new Commands.Studies.StudyCommand(),
            new ReportCommand(),
            new CheckCommand(),
            WriteCaseCommand.Convert(),
            WriteCaseCommand.Export(),
            new NewCommand(),
        ]);

    public static ExitCode Run(string[] args, Terminal terminal, ToolCommand[] commands)
    {
        var root = new RootCommand("Clears wholesale electricity markets and forms their prices, exact convex-hull prices among them.");
        foreach (ToolCommand command in commands)
        {
            root.Subcommands.Add(command);
        }

        // A path that begins with @ is a path, not a file of more arguments.
        ParseResult line = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var chosen = line.CommandResult.Command as ToolCommand;
        try
        {
            if (line.Action is HelpAction || (line.Errors.Count == 0 && chosen is null))
            {
                Help.Show(line, chosen is null ? commands : [chosen], terminal);
            }
            else
            {
                RefuseBadUsage(line);
                chosen!.Run(line, terminal);
            }

            return ExitCode.Done;
        }
        catch (Exception error)
        {
            CommandFailedException failure = Describe(error);
            terminal.Failure(failure.Message, failure.Faults);
            if (chosen?.WantsJson(line) == true)
            {
                terminal.Json(json =>
                {
                    json.WriteNumber("exit_code", (int)failure.Code);
                    json.WriteString("error", failure.Message);
                    json.WriteTexts("faults", failure.Faults);
                });
            }

            return failure.Code;
        }
    }

    private static CommandFailedException Describe(Exception error) => error switch
    {
        CommandFailedException failure => failure,
        InputException input => new(ExitCode.Refused, "The input is refused.", [.. input.Faults.Select(fault => fault.ToString())]),
        InfeasibleMarketException => new(ExitCode.Infeasible, "The market has no feasible schedule.", error.Message),
        LimitReachedException => new(ExitCode.LimitReached, "The time limit came before any result; raise --time-limit.", error.Message),
        OutOfMemoryException => new(ExitCode.LimitReached, "Memory ran out before any result."),
        OperationCanceledException => new(ExitCode.Interrupted, "Interrupted before there was a schedule; nothing was written."),
        IOException or UnauthorizedAccessException => new(ExitCode.Refused, "A file could not be written.", error.Message),
        _ when Environment.GetEnvironmentVariable("HULLMARK_TRACE") == "1" => new(ExitCode.Fault, "Internal error.", error.ToString().Split(Environment.NewLine)),
        _ => new(ExitCode.Fault, "Internal error. Please report it, with the case and the details that HULLMARK_TRACE=1 adds.", error.GetBaseException().Message),
    };

    private static void RefuseBadUsage(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        var faults = new List<string>();

        // The parser takes an unknown option for a path if one is still wanted.
        var loose = new List<string>(line.UnmatchedTokens);
        foreach (Argument argument in command.Arguments)
        {
            loose.InsertRange(0, line.GetResult(argument)?.Tokens.Select(token => token.Value) ?? []);
        }

        if (command is RootCommand && loose is [[not '-', ..] word, ..])
        {
            faults.Add($"{Wording.Quote(word)} is not a command{Wording.Suggestion(word, command.Subcommands.Select(known => known.Name))}");
        }
        else
        {
            foreach (string token in loose.FindAll(token => token is ['-', _, ..] && !Path.Exists(token)))
            {
                string option = token.Split('=')[0];
                faults.Add(command is RootCommand
                    ? $"a command must come before {Wording.Quote(option)}"
                    : $"{Wording.Quote(option)} is not an option of {command.Name}{Wording.Suggestion(option, command.Options.Select(known => known.Name))}");
            }
        }

        // After a mistyped word, the parser's complaints about the words around it would only mislead.
        bool mistyped = faults.Count > 0;
        foreach (ParseError error in line.Errors)
        {
            if (!mistyped || error.SymbolResult is OptionResult)
            {
                faults.Add(error.Message);
            }
        }

        if (faults.Count > 0)
        {
            string help = command is RootCommand ? "hullmark --help" : $"hullmark {string.Concat(command.Parents.OfType<ToolCommand>().Select(parent => parent.Name + " "))}{command.Name} --help";
            throw new CommandFailedException(ExitCode.Refused, $"The command line is refused; see {help}.", faults);
        }
    }
}
