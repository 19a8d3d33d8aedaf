using System.Text;
using Google.Protobuf.Collections;
using Ratewright.Reporting;
using Ratewright.Studies.V1;
using Ratewright.Tariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>The file of test quotes, and the command that checks another system's answers to it.</summary>
public sealed class TestQuoteTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Tariffs => ["every kind", "covers", "rate book"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Tariffs))]
    public async Task One_wrong_relativity_or_band_edge_fails_some_test(string name)
    {
        var tariff = Sample(name);
        var tests = new PriceTable(await TestsOf(tariff));
        Assert.False(Fails(tariff, tests));

        List<string> unnoticed = [];
        foreach (var (what, figures, place, wrong) in Mistakes(tariff))
        {
            double right = figures[place];
            figures[place] = wrong;
            if (!Fails(tariff, tests))
                unnoticed.Add($"{what} {place}");
            figures[place] = right;
        }

        // No policy can be in the band of power that is empty, which is the fourth of five.
        string[] unreachable = ["power 3", .. Enumerable.Range(0, 6).Select(make => $"make × power {5 * make + 3}")];
        Assert.Equal(name == "every kind" ? unreachable : [], unnoticed);
    }

    [Fact]
    public async Task The_tests_reach_the_minimum_both_limits_and_every_marked_cell()
    {
        var tariff = CoverTariffs.RateBook();
        tariff.Limits = new()
        {
            MaxIncrease = 0.25,
            MaxDecrease = 0.1,
            Scale = 1,
        };
        var tests = new PriceTable(await TestsOf(tariff));
        int Row(string purpose) => tests["test_purpose"].ToList().IndexOf(purpose);
        double? Change(string purpose) =>
            tests.Numbers("expected_premium")[Row(purpose)] / 1.1 / tests.Numbers("current_premium")[Row(purpose)];

        Expect.Close(260 * 1.1, tests.Numbers("expected_premium")[Row("the minimum premium")]!.Value);
        Expect.Close(
            [1.25, 0.9],
            [Change("a renewal that is due a large rise")!.Value, Change("a renewal that is due a large cut")!.Value]
        );
        string[] marked = ["unrated: Age < 18", "decline: Zone = City × Age in [18, 21)", "refer: Age >= 85"];
        Assert.Equal(
            ["refused", "refused", "referred"],
            marked.Select(purpose => tests["expected_outcome"][Row(purpose)])
        );
    }

    [Theory]
    [MemberData(nameof(Tariffs))]
    public async Task The_answers_of_the_quote_command_pass_the_check(string name)
    {
        var tariff = Sample(name);
        if (name == "covers")
            tariff.Rating.Factors[0].Levels[1] = "-high";
        tariff = await shared.Server.Clients.Store(tariff);
        string tests = _scratch.Write("test-quotes.csv", await TestsOf(tariff));
        string[] renewals = tariff.Limits is null ? [] : ["--current-premium", "current_premium"];
        Repo.Cli([
            "quote",
            tariff.Id,
            tests,
            "--out",
            _scratch["answers.csv"],
            "--server",
            shared.Server.Grpc,
            .. renewals,
        ]);

        var ran = Repo.Cli("tariff", "check", _scratch.Folder, _scratch["answers.csv"], "--tolerance", "0").Succeeded();

        Assert.Matches(@"^([0-9,]+) of \1 test quotes agree", ran.Output);
        Assert.DoesNotContain("not checked", ran.Error);
    }

    [Fact]
    public void The_check_names_each_wrong_or_missing_answer()
    {
        string tests = _scratch.Write(
            "tests.csv",
            """
            test_id,test_purpose,expected_outcome,expected_premium,expected_premium_glass,expected_premium_theft
            1,rounded,priced,100.004,20,
            2,too dear,priced,100,20,
            3,declined,refused,,,
            4,sold,priced,100,20,
            5,referred,referred,100,20,
            6,shared wrongly,priced,100,20,
            7,forgotten,priced,100,20,
            8,refused,refused,,,
            """
        );
        string answers = _scratch.Write(
            "answers.csv",
            """
            Ref;Gross;Gross_glass;outcome
            8;0;;
            1;100,00;20,00;
            2;100,02;20,00;
            3;90,00;;
            4;;;
            5;100,00;20,00;sold
            6;100,00;21,00;
            9;100,00;;
            """
        );

        string[] columns = ["--id", "Ref", "--premium", "Gross"];
        var ran = Repo.Cli(["tariff", "check", tests, answers, .. columns, "--out", _scratch["faults.csv"]]);

        Assert.Equal(1, ran.Code);
        Assert.Contains("2 of 8 test quotes agree.", ran.Output);
        Assert.Contains("The price of theft is not checked", ran.Error);
        string[] faults =
        [
            "has a premium of 100.0200 for 100.0000 (+0.02%)",
            "is priced at 90.00, and must be refused",
            "is refused, and must cost 100.00",
            "must be referred",
            "has a premium for glass of 21.0000 for 20.0000 (+5.00%)",
            "has no answer",
            "is answered, but is no test of this file",
        ];
        Assert.Equal(faults, new PriceTable(File.ReadAllText(_scratch["faults.csv"]))["fault"]);
        Assert.Contains("--premium names another", Repo.Cli("tariff", "check", tests, tests).Error);
        Assert.Contains("no file of test quotes", Repo.Cli("tariff", "check", _scratch["faults.csv"], answers).Error);
    }

    private static TariffMessage Sample(string name) =>
        name switch
        {
            "covers" => CoverTariffs.ThreeCovers(),
            "rate book" => CoverTariffs.RateBook(),
            _ => SampleTariffs.EveryKind(),
        };

    private static async Task<string> TestsOf(TariffMessage tariff)
    {
        var result = new StudyResult { Tariff = new() { Loaded = new() { Tariff = tariff } } };
        var files = StudyOutputs.Of(result, new RunRecord(new Study(), [], null));
        return Encoding.UTF8.GetString(await files.Single(file => file.Name == TestQuoteFile.Name).ToBytesAsync());
    }

    /// <summary>Each coefficient a little too high, and each edge of a band just too high or 1 too low.</summary>
    private static IEnumerable<(string What, RepeatedField<double> Figures, int Place, double Wrong)> Mistakes(
        TariffMessage tariff
    )
    {
        var components = tariff.Rating.Perils.SelectMany(peril => peril.Components);
        foreach (var term in components.SelectMany(component => component.Terms))
        {
            string name = string.Join(" × ", term.Factors);
            RepeatedField<double>?[] tables =
            [
                term.Table?.Coefficients,
                term.Banded?.Coefficients,
                term.Places?.Coefficients,
                term.Places?.Map.Coefficients,
            ];
            foreach (var figures in tables.OfType<RepeatedField<double>>())
            {
                for (int cell = 0; cell < figures.Count; cell++)
                    yield return (name, figures, cell, figures[cell] + 0.03);
            }

            foreach (var breaks in term.Banded?.Sides.Select(side => side.Breaks) ?? [])
            {
                for (int edge = 0; edge < breaks.Count; edge++)
                {
                    yield return ($"{name}: edge up", breaks, edge, Math.BitIncrement(breaks[edge]));
                    yield return ($"{name}: edge down", breaks, edge, breaks[edge] - 1);
                }
            }
        }
    }

    /// <summary>Whether a system that holds this tariff gets some priced test wrong.</summary>
    private static bool Fails(TariffMessage tariff, PriceTable tests)
    {
        var quoter = new Tariff.Engine.Quoter(tariff.ToDomain());
        var inputs = Portfolios.TariffInputs.Of(tariff).ToArray();
        double? Number(string column, int row) =>
            tests.Names.Contains(column) && tests[column][row] is not "" and var cell ? double.Parse(cell) : null;
        bool IsWrong(int row)
        {
            var values = inputs.Select(input =>
                input.IsNumber
                    ? new Tariff.Engine.RiskValue(input.Column, null, Number(input.Column, row) ?? double.NaN)
                    : new Tariff.Engine.RiskValue(input.Column, tests[input.Column][row])
            );
            string[] covers = tariff.Covers.Count > 0 ? tests["covers"][row].Split("; ") : [];
            var quote = quoter.Quote(
                [.. values],
                covers,
                Number("crm", row) / 100,
                1,
                Number("current_premium", row),
                new()
            );
            return Math.Abs(quote.Premium - Number("expected_premium", row)!.Value) > 0.01;
        }

        return Enumerable
            .Range(0, tests["test_id"].Count)
            .Where(row => tests["expected_outcome"][row] != "refused")
            .Any(IsWrong);
    }
}
