using System.Text;
using ClosedXML.Excel;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Running a study from the command line: its errors, its exit codes and the files that it writes.</summary>
public sealed class CommandLineTests : IDisposable
{
    private const string Book =
        "portfolio:\n  policies: {file: book.csv, exposure: years, claim_count: claims, claim_amount: cost}\n";

    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("portfolio: {policies: {file: absent.csv}}", "portfolio.policies.file: there is no file")]
    [InlineData(
        Book + "factors:\n  - colum: zone",
        "line 4: unknown key 'factors[0].colum'; the nearest valid key is 'column'"
    )]
    [InlineData(Book + "factors: [zona]", "book.csv: there is no column 'zona'; the nearest is 'zone'")]
    [InlineData(
        "portfolio: {policies: {file: book.csv, claim_count: claims, claim_amount: zone}}",
        "book.csv, line 2, column 'zone': 'Z0' is not a number"
    )]
    [InlineData("large_losses: {cap: 1 000}", "line 1: 'large_losses.cap' must be a number")]
    [InlineData("name: a\nname: b", "line 2: 'name' is given twice")]
    [InlineData("name: [a", "not valid YAML")]
    [InlineData("name: a\ntariff:\n\tfolds: 2", "line 3: this line is indented with a tab")]
    [InlineData("tariff: {}", "tariff: needs a portfolio")]
    [InlineData("frequency: {tables: [{counts: [5, -1]}]}", "table.counts[1]")]
    [InlineData(
        "a: &a [1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
            + "d: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c]\ne: &e [*d,*d,*d,*d,*d,*d,*d,*d,*d]\nf: [*e,*e,*e]",
        "RATEWRIGHT_MAX_YAML_ALIAS_NODES"
    )]
    [InlineData(
        "name: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]",
        "RATEWRIGHT_MAX_YAML_DEPTH"
    )]
    public void Bad_input_ends_with_one_message_and_no_output(string study, string words)
    {
        _scratch.Write("book.csv", Books.Synthetic(50));
        var ran = _scratch.RunStudy(study);
        Assert.Equal(2, ran.Code);
        Assert.Contains(
            words,
            Assert.Single(ran.Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal))
        );
        Assert.DoesNotContain("   at ", ran.Error);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("shape: 2, frequency: 0.1, ", false)]
    public void A_bonus_malus_says_when_its_drivers_come_from_an_offset_or_from_nil_claims(string given, bool isWarned)
    {
        string nilClaims = string.Concat(Enumerable.Repeat("1,1,0,Z0,U0,40,100,2023\n", 200));
        _scratch.Write("book.csv", $"{Books.Synthetic(3_000).TrimEnd()}\n{nilClaims}");
        string study = $$$"""
            tariff: {coefficient: {column: crm, base: 100, offset: true}}
            bonus_malus: {{{{given}}}systems: [{builtin: belgium-1971}], hunger: {interest: 0.06}}
            """;
        var ran = _scratch.RunStudy(Book + study);
        Assert.Equal(isWarned, ran.Succeeded().Error.Contains("[shape_after_coefficient]"));
        Assert.Equal(isWarned, ran.Error.Contains("[hunger_without_nil_claims]"));
    }

    [Fact]
    public void A_failed_step_fails_only_what_depends_on_it()
    {
        var result = Run(
            Book + "factors: [{column: zone, base: Z9}]\nfrequency: {}\ntariff: {}\nexperience: {}",
            code: 1
        );
        Assert.Equal(5, result.Frequency.Portfolio.Laws.Count);
        Assert.Equal(
            ["INVALID_ARGUMENT factors[0].base", "ABORTED ", "ABORTED "],
            result.Failures.Select(failure => $"{failure.Code} {failure.Field}")
        );
    }

    [Fact]
    public void The_result_is_the_same_on_any_number_of_threads_and_from_a_Windows_study_file()
    {
        const string Study =
            Book
            + "name: Été\nfactors: [zone, {column: age, transform: log}]\nfrequency: {segment_by: use}\n"
            + "tariff: {folds: 2}\nexperience:\n";
        _scratch.Write("book.csv", Books.Synthetic(100_000));
        string Result(Encoding encoding, string end, int threads)
        {
            File.WriteAllText(_scratch["study.yaml"], Study.Replace("\n", end), encoding);
            string[] settings = [$"RATEWRIGHT_COMPUTE_THREADS={threads}"];
            Repo.CliWith(settings, "study", "run", _scratch["study.yaml"], "--out", _scratch["out"]).Succeeded();
            return File.ReadAllText(_scratch["out/result.json"]);
        }

        string plain = Result(new UTF8Encoding(false), "\n", threads: 1);
        Assert.Equal(plain, Result(Encoding.Unicode, "\r\n", threads: 5));
        Assert.Equal(plain, Result(new UTF8Encoding(true), "\r\n", threads: 2));
    }

    [Fact]
    public void Users_text_stays_text_in_tables_workbooks_file_names_and_the_terminal()
    {
        _scratch.Write(
            "book.csv",
            Books.Synthetic(2_000).Replace("Z1", "=1+1").Replace("Z2", "../../up").Replace("Z3", "\e[31mred")
        );
        const string Study = Book + "name: \"\\e[2J\"\nfactors: [zone]\nfrequency: {segment_by: zone}\ntariff: {}";
        var ran = _scratch.RunStudy(Study).Succeeded();
        Assert.DoesNotContain('\e', ran.Output + ran.Error);
        string[] tables = Directory.GetFiles(_scratch["out/tables"]);
        Assert.All(tables, table => Assert.Matches("^[a-z_-]+.csv$", Path.GetFileName(table)));
        Assert.All(tables, table => Assert.DoesNotMatch("(?m)(^|,)\"?=", File.ReadAllText(table)));
        Assert.Contains("'=1+1", File.ReadAllText(_scratch["out/tables/tariff-rates.csv"]));
        using var workbook = new XLWorkbook(_scratch["out/tariff.xlsx"]);
        Assert.Contains(workbook.Worksheet("rates").CellsUsed(), cell =>
            cell is { HasFormula: false, Value.IsText: true } && cell.GetText() == "=1+1"
        );
    }

    [Fact]
    public void A_second_run_removes_only_the_first_ones_files()
    {
        Run(Book + "tariff: {}");
        _scratch.Write("out/tables/mine.csv", "kept");
        Run("frequency: {tables: [{counts: [9, 1]}]}");
        Assert.True(File.Exists(_scratch["out/tables/mine.csv"]));
        Assert.False(File.Exists(_scratch["out/tariff.xlsx"]));
        Assert.False(File.Exists(_scratch["out/tables/tariff-rates.csv"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("demo")]
    [InlineData("quote")]
    [InlineData("serve")]
    [InlineData("study init")]
    [InlineData("study run")]
    [InlineData("study delete")]
    public void Help_has_examples(string command) =>
        Assert.Contains(
            $"Examples:\n  ratewright {command}",
            Repo.Cli([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"])
                .Succeeded()
                .Output.ReplaceLineEndings("\n")
        );

    [Fact]
    public async Task A_server_that_is_gone_gives_exit_code_one()
    {
        string address;
        await using (var server = await Server.Start())
            address = server.Grpc;
        var ran = Repo.Cli(
            "study",
            "run",
            _scratch.Write("study.yaml", "frequency: {tables: [{counts: [9, 1]}]}"),
            "--server",
            address,
            "--out",
            _scratch["out"]
        );
        Assert.Equal(1, ran.Code);
        Assert.StartsWith("error: the server cannot be reached", ran.Error);
    }

    public void Dispose() => _scratch.Dispose();

    private StudyResult Run(string study, int code = 0)
    {
        _scratch.Write("book.csv", Books.Synthetic(3_000));
        var ran = _scratch.RunStudy(study);
        Assert.True(ran.Code == code, ran.Error);
        return _scratch.Result();
    }
}
