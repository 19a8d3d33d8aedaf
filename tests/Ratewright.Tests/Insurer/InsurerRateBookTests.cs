using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SyntheticInsurer;

namespace Ratewright.Tests;

/// <summary>
/// The synthetic insurer's rate book, with its covers, its rows in force, its rate changes and limits.
/// </summary>
public sealed class InsurerRateBookTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const double Fee = 25;
    private const double WebDiscount = 0.9;
    private const double Change = 0.04;

    private const string Book = """
        peril,factor,level,relativity
        liability,(base),,500
        damage,(base),,400
        ,(fee),,25
        ,zone,A,1
        ,zone,B,1.21
        """;

    private static readonly SyntheticInsurer Insurer = new() { JanuaryShare = 0.5, Valuation = new(2024, 6, 30) };
    private static readonly (Spell[] Spells, Loss[] Losses) History = Insurer.Simulate();
    private static readonly Spell[] InForce = Insurer.InForce(History.Spells);

    private static readonly string Sections = $$"""
        factors: [zone]
        projection:
          {{RateChangesKey}}
        tariff:
          folds: 0
          loadings: {expenses: 0.2, fixed_expense: {{Fee}}}
          review: {rows: in_force, max_increase: 0.1, max_decrease: 0.05, restore: none, against: charged}
        rate_book:
          current: current.csv
          move: 0.5
          selections:
            - factor: channel
              table: [{level: web, relativity: {{WebDiscount}}}, {level: (other), relativity: 1}]
          change: {{Change}}
        """;

    [Theory]
    [InlineData(RowsBy.UnderwritingYear, TimeAs.Dates, true, ClaimsAs.Claims)]
    [InlineData(RowsBy.UnderwritingYear, TimeAs.DatesAndWrittenExposure, false, ClaimsAs.Totals)]
    [InlineData(RowsBy.CalendarYear, TimeAs.SpellDatesAndExposure, true, ClaimsAs.Payments)]
    [InlineData(RowsBy.Month, TimeAs.Dates, true, ClaimsAs.Claims)]
    public async Task Every_form_gives_the_book_that_follows_from_the_insurers_own_records(
        RowsBy rows,
        TimeAs time,
        bool hasPeriod,
        ClaimsAs claims
    )
    {
        var export = new InsurerExport(Insurer, History.Spells, History.Losses, new(rows, time, hasPeriod, claims));
        using var folder = Folder(export);
        var result = await bench.Run($"{export.Portfolio()}\n{Sections}", folder);

        var (bases, renewals) = Expected();
        Close(bases, result.RateBook.BaseRates.Select(rate => rate.Selected), 1e-7);
        Close([Change, renewals.Sum()], [result.Tariff.Review.Change, result.Tariff.Review.Limited.Premium], 1e-7);
        Close(renewals.Sum() / InForce.Sum(Charged), 1 + result.Tariff.Review.ChangeOnCharged, 1e-7);
    }

    [Fact]
    public async Task Every_route_to_a_quote_gives_those_renewals()
    {
        var export = new InsurerExport(
            Insurer,
            History.Spells,
            History.Losses,
            new(RowsBy.UnderwritingYear, TimeAs.Dates, true, ClaimsAs.Claims)
        );
        using var folder = Folder(export);
        Repo.Cli(
                "study",
                "run",
                folder.Write("study.yaml", $"{export.Portfolio()}\n{Sections}"),
                "--out",
                folder["out"]
            )
            .Succeeded();
        Repo.Cli("tariff", "publish", "book", folder["out"], "--server", bench.Server.Grpc).Succeeded();
        var (table, rows) = export.Renewals();
        string file = folder.Write("renewals.csv", table);
        IEnumerable<double> Quoted(params string[] command) =>
            new PriceTable(Repo.Cli(command).Succeeded().Output)
                .Figures("annual_premium")
                .Where((_, row) => rows[row].IsInForce);

        var byPolicy = InForce
            .Zip(Expected().Renewals)
            .ToDictionary(entry => entry.First.Policy, entry => entry.Second);
        Spell[] listed = [.. rows.Where(row => row.IsInForce).Select(row => row.Spell)];
        double[] expected = [.. listed.Select(spell => byPolicy[spell.Policy])];
        Close(expected, Quoted("quote", folder["out"], file), 1e-7);
        Close(expected, Quoted("quote", "book", file, "--server", bench.Server.Grpc), 1e-7);

        var tariffs = bench.Clients.Get<TariffService.TariffServiceClient>();
        var oneByOne = await Task.WhenAll(listed.Select(spell => tariffs.QuoteAsync(RequestOf(spell)).ResponseAsync));
        Close(expected, oneByOne.Select(quote => quote.Premium), 1e-7);
    }

    private static QuoteRequest RequestOf(Spell spell) =>
        new()
        {
            TariffName = "book",
            Values =
            {
                new RiskValue { Column = "zone", Level = spell.Zone },
                new RiskValue { Column = "channel", Level = spell.Channel },
            },
            Covers = { Perils.Where((_, peril) => Holds(spell, peril)) },
            CurrentPremium = Charged(spell),
        };

    private static Scratch Folder(InsurerExport export)
    {
        var folder = new Scratch();
        export.Write(folder);
        folder.Write("current.csv", Book);
        return folder;
    }

    private static bool Holds(Spell spell, int peril) => peril == 1 || spell.HoldsDamage;

    private static double Charged(Spell spell) => spell.YearlyPremium.Sum();

    private static double CostPerYear(int peril, string zone)
    {
        var holders = History.Spells.Where(spell => spell.Zone == zone && Holds(spell, peril));
        double days = holders.Sum(spell =>
            Math.Min(spell.Last.DayNumber, Insurer.Valuation.DayNumber) - spell.First.DayNumber + 1
        );
        return History.Losses.Where(loss => loss.Peril == peril && loss.Spell.Zone == zone).Sum(loss => loss.Amount)
            / (days / 365);
    }

    /// <returns>The base rate of each peril, and what each policy in force pays at its renewal.</returns>
    private static (double[] Bases, double[] Renewals) Expected()
    {
        int[] perils = [0, 1];
        var costs = perils.Select(peril => (A: CostPerYear(peril, "A"), B: CostPerYear(peril, "B"))).ToArray();
        double Relative(Spell spell, int peril)
        {
            double ofZone = spell.Zone == "B" ? Math.Sqrt(1.21 * costs[peril].B / costs[peril].A) : 1;
            return Holds(spell, peril) ? ofZone * (spell.Channel == "web" ? WebDiscount : 1) : 0;
        }

        double Technical(Spell spell, int peril) =>
            Holds(spell, peril) ? 1.2 * (spell.Zone == "B" ? costs[peril].B : costs[peril].A) : 0;

        double[] technical = Array.ConvertAll(perils, peril => InForce.Sum(spell => Technical(spell, peril)));
        double onLevel = InForce.Sum(spell =>
            Charged(spell) * RateIndex(Insurer.Valuation) / RateIndex(spell.TermStart)
        );
        double scale = ((1 + Change) * onLevel - Fee * InForce.Length) / technical.Sum();
        double[] bases = Array.ConvertAll(perils, peril =>
            scale * technical[peril] / InForce.Sum(spell => Relative(spell, peril))
        );
        double Renewal(Spell spell) =>
            Math.Clamp(
                Fee + perils.Sum(peril => bases[peril] * Relative(spell, peril)),
                0.95 * Charged(spell),
                1.1 * Charged(spell)
            );

        return (bases, Array.ConvertAll(InForce, Renewal));
    }
}
