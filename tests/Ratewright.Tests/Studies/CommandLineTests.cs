using System.Text;
using ClosedXML.Excel;
using Google.Protobuf;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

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
        "a: &a [1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b]\nd: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c]\ne: &e [*d,*d,*d,*d,*d,*d,*d,*d,*d]\nf: [*e,*e,*e]",
        "RATEWRIGHT_MAX_YAML_ALIAS_NODES"
    )]
    [InlineData(
        "name: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]",
        "RATEWRIGHT_MAX_YAML_DEPTH"
    )]
    public void Bad_input_ends_with_one_message_and_no_output(string study, string words)
    {
        _scratch.Write("book.csv", Books.Synthetic(50));
        var ran = Repo.Cli("study", "run", _scratch.Write("study.yaml", study), "--out", _scratch["out"]);
        Assert.Equal(2, ran.Code);
        Assert.Contains(
            words,
            Assert.Single(ran.Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal))
        );
        Assert.DoesNotContain("   at ", ran.Error);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Theory]
    [InlineData("book")]
    [InlineData("book/part-*.csv")]
    public void A_folder_or_a_pattern_is_drafted_as_the_one_table_that_it_holds(string name)
    {
        string[] lines = Books.Synthetic(2_000).Split('\n');
        Directory.CreateDirectory(_scratch["book"]);
        _scratch.Write("book/part-1.csv", string.Join('\n', lines[..700]));
        _scratch.Write("book/part-2.csv", string.Join('\n', [lines[0], .. lines[700..]]));
        _scratch.Write("book.csv", string.Join('\n', lines));

        // The lines before the exposure name the table.
        string RolesOf(string table)
        {
            string draft = Repo.Cli("study", "init", _scratch[table]).Succeeded().Output;
            return draft[draft.IndexOf("    exposure: years", StringComparison.Ordinal)..].Split("# Left out of")[0];
        }

        Assert.Equal(RolesOf("book.csv"), RolesOf(name));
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
        var ran = Repo.Cli("study", "run", _scratch.Write("study.yaml", Book + study), "--out", _scratch["out"]);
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
            + "name: Été\nfactors: [zone, {column: age, transform: log}]\nfrequency: {segment_by: use}\ntariff: {folds: 2}\nexperience:\n";
        _scratch.Write("book.csv", Books.Synthetic(100_000));
        string Result(Encoding encoding, string end, int threads)
        {
            File.WriteAllText(_scratch["study.yaml"], Study.Replace("\n", end), encoding);
            Repo.Run(
                    ["dotnet", Repo.Program("Cli"), "study", "run", _scratch["study.yaml"], "--out", _scratch["out"]],
                    [$"RATEWRIGHT_COMPUTE_THREADS={threads}"]
                )
                .Succeeded();
            return File.ReadAllText(_scratch["out/result.json"]);
        }

        Assert.Single(
            new[]
            {
                Result(new UTF8Encoding(false), "\n", 1),
                Result(Encoding.Unicode, "\r\n", 5),
                Result(new UTF8Encoding(true), "\r\n", 2),
            }.Distinct()
        );
    }

    [Fact]
    public void One_price_comes_from_a_quote_from_a_batch_and_from_the_exported_tables()
    {
        var result = Run(
            Book
                + """
                factors: [{column: zone, groups: [{name: low, levels: [Z0, Z1]}]}, use, {column: age, transform: log}]
                large_losses: {cap: 4000, tail: {threshold: 2000}}
                reinsurance: {layers: [{attachment: 4000, limit: 10000}], loading: {proportional: 0.2}}
                tariff:
                  models: [{interactions: [[zone, use], [use, age]]}]
                  coefficient: {column: crm, base: 100}
                  loadings: {safety: {proportional: 0.05}, investment_income: 0.02, expenses: 0.3, tax: 0.18}
                  quotes: [{coefficient: 0.8, values: [{column: zone, level: Z1}, {column: use, level: U2}, {column: age, number: 30}]}]
                """
        );
        string[][] Table(string name) =>
            [.. File.ReadLines(_scratch[$"out/tables/tariff-{name}.csv"]).Skip(1).Select(line => line.Split(','))];
        string zone = Table("factors").Single(row => row[2] == "Z1")[5];
        double Part(string factor, string level) =>
            factor switch
            {
                "zone" => level == zone ? 1 : 0,
                "use" => level == "U2" ? 1 : 0,
                "age" => Math.Log(30),
                _ => 1,
            };
        double amount = Math.Exp(
                Table("rates").Sum(row => double.Parse(row[8]) * Part(row[4], row[5]) * Part(row[6], row[7]))
            ),
            pure = amount;
        foreach (string[] row in Table("loadings"))
        {
            amount += double.Parse(row[3]) * (row[4] == "pure premium" ? pure : amount);
            pure = row[2] is "balance" or "large losses" ? amount : pure;
        }

        var batch = Repo.Cli(
            "quote",
            _scratch["out"],
            _scratch.Write("new.csv", "zone;use;age;crm\nZ3;U0;50;100\nZ1;U2;30;80\nZ7;U0;50;100")
        );
        Close(
            [0.8 * amount, 0.8 * amount],
            [result.Tariff.Quotes[0].Premium, double.Parse(batch.Output.Split('\n')[2].Split(',')[3])],
            1e-12
        );
        Assert.Equal(2, batch.Code);
        Assert.Contains("new.csv, line 4: values: the fit never saw level 'Z7' of factor 'zone'", batch.Error);

        Assert.Contains(
            "left as it is",
            Repo.Cli("quote", _scratch["out"], _scratch["new.csv"], "--out", _scratch["new.csv"]).Error
        );

        // The whole portfolio's pure premiums are its cost, and reinsurance adds only its margin.
        Close(
            result.DataQuality.ClaimCost,
            Repo.Cli("quote", _scratch["out"], _scratch["book.csv"])
                .Succeeded()
                .Output.Trim()
                .Split('\n')
                .Skip(1)
                .Sum(line => double.Parse(line.Split(',')[2]))
        );
        Close(
            0.2 * result.Reinsurance.Tower.Layers[0].Model.PurePremium,
            result.Tariff.Loaded.BuildUp.Single(part => part.Kind == Tariff.V1.StepKind.Reinsurance).Amount
                * result.DataQuality.Exposure
        );
    }

    [Fact]
    public void Users_text_stays_text_in_tables_workbooks_file_names_and_the_terminal()
    {
        _scratch.Write(
            "book.csv",
            Books.Synthetic(2_000).Replace("Z1", "=1+1").Replace("Z2", "../../up").Replace("Z3", "\e[31mred")
        );
        var ran = Repo.Cli(
                "study",
                "run",
                _scratch.Write(
                    "study.yaml",
                    Book + "name: \"\\e[2J\"\nfactors: [zone]\nfrequency: {segment_by: zone}\ntariff: {}"
                ),
                "--out",
                _scratch["out"]
            )
            .Succeeded();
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
    public void A_draft_takes_two_sheets_the_incurred_cost_and_the_date_of_loss()
    {
        using var workbook = new ClosedXML.Excel.XLWorkbook();
        workbook
            .AddWorksheet("Policies")
            .FirstCell()
            .InsertTable(
                Enumerable
                    .Range(0, 60)
                    .Select(i => new
                    {
                        PolicyId = i / 2,
                        Start = new DateTime(2021 + i % 2, 1, 1),
                        End = new DateTime(2021 + i % 2, 12, 31),
                    })
            );
        workbook
            .AddWorksheet("Claims")
            .FirstCell()
            .InsertTable(
                Enumerable
                    .Range(0, 20)
                    .Select(i => new
                    {
                        PolicyId = i,
                        LossDate = new DateTime(2021 + i % 2, 5, 20),
                        Reserve = 1,
                        Paid = 99 + i,
                        Incurred = 100 + i,
                    })
            );
        workbook.SaveAs(_scratch["book.xlsx"]);
        Assert.Contains("--sheet", Repo.Cli("study", "init", _scratch["book.xlsx"]).Error);
        var quality = Run(
            Repo.Cli("study", "init", _scratch["book.xlsx"], "--sheet", "Policies", "--claims-sheet", "Claims")
                .Succeeded()
                .Output
        ).DataQuality;
        Assert.Equal((60, 2_190, 2), (quality.Exposure, quality.ClaimCost, quality.Years));
    }

    [Fact]
    public void A_second_run_removes_only_the_first_ones_files()
    {
        Run(Book + "tariff: {}");
        _scratch.Write("out/tables/mine.csv", "kept");
        Run("frequency: {tables: [{counts: [9, 1]}]}");
        Assert.Equal(
            (true, false, false),
            (
                File.Exists(_scratch["out/tables/mine.csv"]),
                File.Exists(_scratch["out/tariff.xlsx"]),
                File.Exists(_scratch["out/tables/tariff-rates.csv"])
            )
        );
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
        var ran = Repo.Cli("study", "run", _scratch.Write("study.yaml", study), "--out", _scratch["out"]);
        Assert.True(ran.Code == code, ran.Error);
        return JsonParser.Default.Parse<StudyResult>(File.ReadAllText(_scratch["out/result.json"]));
    }
}
