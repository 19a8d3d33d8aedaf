using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SyntheticInsurer;

namespace Ratewright.Tests;

/// <summary>
/// One synthetic insurer, exported in the ordinary ways, must get one set of figures, and the right ones.
/// </summary>
public sealed class InsurerTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Layer = "layers: [{attachment: 3000, limit: 4000}]";

    private const string Quotes = """
        quotes:
            - {covers: [damage], values: [{column: zone, level: A}]}
            - {covers: [liability], values: [{column: zone, level: A}]}
            - {covers: [damage], values: [{column: zone, level: B}]}
            - {covers: [liability], values: [{column: zone, level: B}]}
        """;

    private static readonly (int Peril, string Zone)[] Quoted = [(0, "A"), (1, "A"), (0, "B"), (1, "B")];

    private static readonly ExportForm[] Forms =
    [
        new(RowsBy.UnderwritingYear, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims),
        new(RowsBy.UnderwritingYear, TimeAs.Dates, HasPeriod: false, ClaimsAs.Payments),
        new(RowsBy.UnderwritingYear, TimeAs.DatesAndWrittenExposure, HasPeriod: false, ClaimsAs.Totals),
        new(RowsBy.UnderwritingYear, TimeAs.DatesAndEarnedExposure, HasPeriod: true, ClaimsAs.Payments),
        new(RowsBy.UnderwritingYear, TimeAs.Exposure, HasPeriod: true, ClaimsAs.Cells),
        new(RowsBy.CalendarYear, TimeAs.Dates, HasPeriod: false, ClaimsAs.Claims),
        new(RowsBy.CalendarYear, TimeAs.DatesAndWrittenExposure, HasPeriod: true, ClaimsAs.Claims),
        new(RowsBy.CalendarYear, TimeAs.SpellDatesAndExposure, HasPeriod: true, ClaimsAs.Payments),
        new(RowsBy.CalendarYear, TimeAs.Exposure, HasPeriod: true, ClaimsAs.Claims),
        new(RowsBy.CalendarYear, TimeAs.Exposure, HasPeriod: false, ClaimsAs.Totals),
        new(RowsBy.UnderwritingYear, TimeAs.DatesCut, HasPeriod: false, ClaimsAs.Claims),
        new(RowsBy.CalendarYear, TimeAs.SpellDates, HasPeriod: true, ClaimsAs.Claims),
        new(RowsBy.CalendarYear, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims) { NamesUnderwritingYears = true },
        new(RowsBy.Month, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims) { NamesUnderwritingYears = true },
        new(RowsBy.Month, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims),
        new(RowsBy.Month, TimeAs.Exposure, HasPeriod: true, ClaimsAs.Cells),
        new(RowsBy.UnderwritingYear, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims) { NamesYearsOfRows = true },
        new(RowsBy.UnderwritingYear, TimeAs.DatesAndEarnedExposure, HasPeriod: false, ClaimsAs.Claims)
        {
            LacksValuationDate = true,
        },
        new(RowsBy.CalendarYear, TimeAs.SpellDatesAndExposure, HasPeriod: true, ClaimsAs.Claims)
        {
            LacksValuationDate = true,
        },
        new(RowsBy.Month, TimeAs.SpellDatesAndExposure, HasPeriod: false, ClaimsAs.Claims)
        {
            LacksValuationDate = true,
        },
        new(RowsBy.Month, TimeAs.Dates, HasPeriod: false, ClaimsAs.Claims) { InInstalments = true },
        new(RowsBy.Month, TimeAs.SpellDatesAndExposure, HasPeriod: true, ClaimsAs.Totals) { InInstalments = true },
    ];

    public static TheoryData<double, double, string> Books { get; } =
        new() { { 0, 0, "2024-12-31" }, { 0.7, 0.25, "2024-06-30" } };

    [Theory]
    [MemberData(nameof(Books))]
    public async Task Every_form_gives_the_books_own_cost_per_year_and_its_change_on_the_rows_in_force(
        double januaryShare,
        double halfYearShare,
        string valuation
    )
    {
        var insurer = SyntheticInsurer.Of(januaryShare, halfYearShare, valuation);
        var (spells, losses) = insurer.Simulate();
        double CostPerYear(int peril, string zone) =>
            losses.Where(loss => loss.Peril == peril && loss.Spell.Zone == zone).Sum(loss => loss.Amount)
            / spells.Where(spell => spell.Zone == zone && Holds(spell, peril)).Sum(insurer.Earned);
        var costs = Quoted.ToDictionary(quote => quote, quote => CostPerYear(quote.Peril, quote.Zone));
        Spell[] inForce = insurer.InForce(spells);
        double Asked(int peril) =>
            inForce.Where(spell => Holds(spell, peril)).Sum(spell => 1.2 * costs[(peril, spell.Zone)]);
        double Paid(int peril) => inForce.Sum(spell => spell.YearlyPremium[peril]);

        foreach (var form in Forms)
        {
            string rows = form.HasDates ? "review: {rows: in_force}" : "";
            var result = await bench.Run(
                $"factors: [zone]\ntariff:\n  folds: 0\n  loadings: {{expenses: 0.2}}\n  {rows}\n  {Quotes}",
                new InsurerExport(insurer, spells, losses, form)
            );

            In(form, () => Close(Quoted.Select(quote => costs[quote]), Prices(result), 1e-7));
            if (!form.HasDates)
                continue;
            var review = result.Tariff.Review;
            In(form, () => Close((Asked(0) + Asked(1)) / (Paid(0) + Paid(1)), 1 + review.Change, 1e-7));
            In(form, () =>
                Close([Asked(0) / Paid(0), Asked(1) / Paid(1)], review.Covers.Select(cover => 1 + cover.Change), 1e-7)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Books))]
    public async Task Every_form_gives_the_burning_cost_of_a_year_of_the_book_as_it_stands(
        double januaryShare,
        double halfYearShare,
        string valuation
    )
    {
        var insurer = SyntheticInsurer.Of(januaryShare, halfYearShare, valuation);
        var (spells, losses) = insurer.Simulate();
        double ceded = losses.Where(loss => loss.Peril == 1).Sum(loss => Math.Clamp(loss.Amount - 3000, 0, 4000));
        double perPolicyYear = ceded / spells.Sum(insurer.Earned);
        int inForce = insurer.InForce(spells).Length;

        foreach (var form in Forms.Where(form => form.ListsClaims))
        {
            var export = new InsurerExport(insurer, spells, losses, form);
            var scaled = await bench.Run(
                $"reinsurance: {{{Layer}, perils: [liability], exposure_scaling: {{}}}}",
                export
            );

            // The latest year's exposure and the policies in force differ by a few cancellations.
            double yearly = scaled.DataQuality.YearlyExposure;
            In(form, () => Close(inForce, yearly, 0.02));
            In(form, () => Close(perPolicyYear * yearly, scaled.Reinsurance.Tower.Layers[0].Experience.BurningCost));

            // The book is of one size once it has been written, so its underwriting years add up to its exposure.
            if (form.Rows == RowsBy.UnderwritingYear)
                In(form, () =>
                    Close(
                        scaled.DataQuality.Exposure / inForce,
                        scaled.DataQuality.Periods.Sum(period => period.Length),
                        0.02
                    )
                );
        }
    }

    [Theory]
    [InlineData(0, 12, "2024-12-31")]
    [InlineData(0.7, 6, "2024-06-30")]
    public async Task Trends_and_rate_changes_give_one_indication_from_every_form_with_dates(
        double januaryShare,
        int months,
        string valuation
    )
    {
        var insurer = SyntheticInsurer.Of(januaryShare, months == 6 ? 1 : 0, valuation);
        var (spells, losses) = insurer.Simulate();
        Spell[] inForce = insurer.InForce(spells);

        // Each loss is brought from its own day to the mean cost of the terms that the new rates will have.
        double future = FutureIndex(insurer, inForce, months);
        double Projected(int peril, string zone) =>
            losses
                .Where(loss => loss.Peril == peril && loss.Spell.Zone == zone)
                .Sum(loss => loss.Amount * future / insurer.CostIndex(loss.Day))
            / spells.Where(spell => spell.Zone == zone && Holds(spell, peril)).Sum(insurer.Earned);

        double? firstChange = null;
        foreach (var form in Forms.Where(form => form.HasDates))
        {
            var export = new InsurerExport(insurer, spells, losses, form);
            var result = await bench.Run(Indication(months, ""), export);

            var review = result.Tariff.Review;
            firstChange ??= review.Change;
            In(form, () => Close(Quoted.Select(quote => Projected(quote.Peril, quote.Zone)), Prices(result), 0.005));
            In(form, () => Close(1 + firstChange.Value, 1 + review.Change, 0.002));
            In(form, () => Close(inForce.Sum(OnLevel), review.CurrentPremium));
            In(form, () =>
                Close(
                    spells.Sum(spell => OnLevel(spell) * insurer.Earned(spell)),
                    result.Projection.Portfolio.CurrentPremium
                )
            );
        }
    }

    [Theory]
    [InlineData(RowsBy.Month, "2022-01-01", "2024-12-31")]
    [InlineData(RowsBy.Month, "2023-04-01", "2024-06-30")]
    [InlineData(RowsBy.CalendarYear, "2023-01-01", "2024-12-31")]
    [InlineData(RowsBy.CalendarYear, "2024-01-01", "2024-12-31")]
    public async Task An_extract_that_opens_in_mid_term_is_on_levelled_by_the_true_starts_of_its_terms(
        RowsBy rows,
        string opening,
        string valuation
    )
    {
        var insurer = SyntheticInsurer.Of(januaryShare: 0.1, halfYearShare: 0, valuation);
        var (spells, losses) = insurer.Simulate();
        var firstDay = DateOnly.Parse(opening);
        Spell Cut(Spell spell) => spell.First < firstDay ? spell with { First = firstDay } : spell;
        Spell[] extract = [.. spells.Where(spell => spell.Last >= firstDay).Select(Cut)];
        Loss[] ofExtract =
        [
            .. losses.Where(loss => loss.Day >= firstDay).Select(loss => loss with { Spell = Cut(loss.Spell) }),
        ];
        var form = new ExportForm(rows, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims);

        var result = await bench.Run(Indication(12, ""), new InsurerExport(insurer, extract, ofExtract, form));

        // A policy that leaves in its first term may have expired or been cancelled, which no extract tells.
        double earned = extract.Sum(spell => OnLevel(spell) * insurer.Earned(spell));
        Close(earned, result.Projection.Portfolio.CurrentPremium, 0.001);
        Close(insurer.InForce(extract).Sum(OnLevel), result.Tariff.Review.CurrentPremium, 0.001);
    }

    [Theory]
    [InlineData(RowsBy.UnderwritingYear, TimeAs.SpellDatesAndExposure, false, "2024-01-01", "2024-12-31")]
    [InlineData(RowsBy.CalendarYear, TimeAs.SpellDatesAndExposure, false, "2022-07-01", "2024-06-30")]
    [InlineData(RowsBy.CalendarYear, TimeAs.Dates, true, "2023-01-01", "2024-12-31")]
    [InlineData(RowsBy.Month, TimeAs.Dates, true, "2023-07-01", "2024-06-30")]
    public async Task An_extract_that_opens_in_mid_term_counts_for_its_own_days(
        RowsBy rows,
        TimeAs time,
        bool hasPeriod,
        string opening,
        string valuation
    )
    {
        var insurer = SyntheticInsurer.Of(januaryShare: 0.1, halfYearShare: 0.25, valuation);
        var (spells, losses) = insurer.Simulate();
        var firstDay = DateOnly.Parse(opening);
        var form = new ExportForm(rows, time, hasPeriod, ClaimsAs.Claims)
        {
            NamesUnderwritingYears = true,
            Opening = firstDay,
            LacksValuationDate = time == TimeAs.SpellDatesAndExposure,
        };

        var result = await bench.Run(
            $"reinsurance: {{{Layer}, perils: [liability]}}",
            new InsurerExport(insurer, spells, losses, form)
        );

        double years = (insurer.Valuation.DayNumber - firstDay.DayNumber + 1) / 365.25;
        double ceded = losses
            .Where(loss => loss.Peril == 1 && loss.Day >= firstDay)
            .Sum(loss => Math.Clamp(loss.Amount - 3000, 0, 4000));
        Close(ceded / years, result.Reinsurance.Tower.Layers[0].Experience.BurningCost, 0.003);
        Close(insurer.InForce(spells).Length, result.DataQuality.YearlyExposure);
    }

    [Theory]
    [InlineData(RowsBy.UnderwritingYear, false, "2024-06-30")]
    [InlineData(RowsBy.CalendarYear, true, "2024-12-31")]
    public async Task With_late_claims_the_prices_are_unbiased_and_the_growing_channel_is_no_cheaper(
        RowsBy rows,
        bool hasPeriod,
        string valuation
    )
    {
        var insurer = new SyntheticInsurer
        {
            Size = 10_000,
            Seed = 2,
            Valuation = DateOnly.Parse(valuation),
            FrequencyTrend = -0.1,
        };
        var (spells, losses) = insurer.Simulate();
        Loss[] reported = [.. losses.Where(loss => loss.Reported <= insurer.Valuation)];
        double CountFactor(int year)
        {
            var days = Enumerable.Range(0, 366).Select(new DateOnly(year, 1, 1).AddDays);
            return 1 / days.Where(day => day.Year == year && day <= insurer.Valuation).Average(insurer.ShareReported);
        }

        string late = string.Join(
            ", ",
            Enumerable.Range(2021, 4).Select(year => $"{{period: {year}, count_factor: {CountFactor(year):R}}}")
        );
        var export = new InsurerExport(insurer, spells, reported, new(rows, TimeAs.Dates, hasPeriod, ClaimsAs.Claims));
        string study = Indication(12, $"development: [{late}], ")
            .Replace("trend: -0.03", "trend: -0.1")
            .Replace("[zone]", "[zone, channel]");
        var result = await bench.Run(
            study.Replace("[{column: zone", "[{column: channel, level: web}, {column: zone"),
            export
        );

        // A compound Poisson total has the sum of its claims' squares as its variance.
        double future = FutureIndex(insurer, insurer.InForce(spells), 12);
        double trueCost = spells.Sum(spell =>
            insurer.Earned(spell)
            * Enumerable.Range(0, 2).Where(peril => Holds(spell, peril)).Sum(peril => CostAtOpening(peril, spell.Zone))
        );
        double standardError =
            Math.Sqrt(reported.Sum(loss => loss.Amount * loss.Amount)) / reported.Sum(loss => loss.Amount);
        Close(future * trueCost, result.Tariff.Loaded.MeanPurePremium * result.DataQuality.Exposure, 3 * standardError);
        var frequencies = result
            .Tariff.Models[0]
            .Components.Where(component => component.Response == Response.Frequency);
        Assert.All(
            frequencies.SelectMany(component => component.Terms.Single(term => term.Name == "channel").Levels),
            level => Assert.InRange(Math.Abs(level.Coefficient), 0, 3 * level.StandardError)
        );
    }

    [Theory]
    [InlineData(RowsBy.UnderwritingYear, TimeAs.Dates, false, "2024-06-30")]
    [InlineData(RowsBy.Month, TimeAs.DatesAndEarnedExposure, false, "2024-06-30")]
    [InlineData(RowsBy.Month, TimeAs.Dates, true, "2024-02-29")]
    [InlineData(RowsBy.Month, TimeAs.SpellDates, true, "2024-08-31")]
    [InlineData(RowsBy.Month, TimeAs.DatesAndEarnedExposure, true, "2024-07-20")]
    public async Task Every_route_to_a_quote_gives_the_renewals_that_the_review_counted(
        RowsBy rows,
        TimeAs time,
        bool inInstalments,
        string valuation
    )
    {
        var insurer = new SyntheticInsurer { Size = 200, Valuation = DateOnly.Parse(valuation) };
        var (spells, losses) = insurer.Simulate();
        var form = new ExportForm(rows, time, HasPeriod: true, ClaimsAs.Claims) { InInstalments = inInstalments };
        var export = new InsurerExport(insurer, spells, losses, form);
        using var folder = new Scratch();
        export.Write(folder);
        string study = Indication(12, "")
            .Replace("rows: in_force", "rows: in_force, max_increase: 0.1, max_decrease: 0.1");
        Repo.Cli("study", "run", folder.Write("study.yaml", $"{export.Portfolio()}\n{study}"), "--out", folder["out"])
            .Succeeded();
        var result = Contracts.ContractJson.Parser.Parse<StudyResult>(File.ReadAllText(folder["out/result.json"]));
        var (table, renewals) = export.Renewals();
        string file = folder.Write("renewals.csv", table);
        string name = $"insurer-{rows}-{valuation}".ToLowerInvariant();
        Repo.Cli("tariff", "publish", name, folder["out"], "--server", bench.Server.Grpc).Succeeded();

        double[] InForce(Ran quoted)
        {
            string[][] lines = [.. quoted.Succeeded().Output.Trim().Split('\n').Select(line => line.Split(','))];
            int column = Array.IndexOf(lines[0], "annual_premium");
            return
            [
                .. lines[1..].Where((_, row) => renewals[row].IsInForce).Select(line => double.Parse(line[column])),
            ];
        }

        List<double> oneByOne = [];
        foreach (var spell in renewals.Where(row => row.IsInForce).Select(row => row.Spell))
        {
            var request = new QuoteRequest
            {
                TariffName = name,
                Values =
                {
                    new RiskValue { Column = "zone", Level = spell.Zone },
                },
                Covers = { Perils.Where((_, peril) => Holds(spell, peril)) },
                CurrentPremium = OnLevel(spell),
            };
            oneByOne.Add((await bench.Clients.Get<TariffService.TariffServiceClient>().QuoteAsync(request)).Premium);
        }

        Close(result.Tariff.Review.Limited.Premium, oneByOne.Sum());
        Close(oneByOne, InForce(Repo.Cli("quote", folder["out"], file)));
        Close(oneByOne, InForce(Repo.Cli("quote", name, file, "--server", bench.Server.Grpc)));
    }

    /// <summary>New rates from 1 April 2025, under the insurer's true trends.</summary>
    /// <param name="development">A key of the projection, with a comma after it.</param>
    private static string Indication(int policyMonths, string development) =>
        $$"""
            factors: [zone]
            projection: {{{development}}effective: 2025-04-01, policy_months: {{policyMonths}},
              severity_trend: 0.05, frequency_trend: -0.03, {{RateChangesKey}}}
            tariff:
              folds: 0
              loadings: {expenses: 0.2, fixed_expense: 30}
              review: {rows: in_force}
              {{Quotes}}

            """;

    /// <summary>
    /// The mean index of cost over the terms into which some spells renew in the year from 1 April 2025.
    /// </summary>
    private static double FutureIndex(SyntheticInsurer insurer, Spell[] inForce, int months)
    {
        var effective = new DateOnly(2025, 4, 1);
        var starts = inForce
            .SelectMany(spell => Enumerable.Range(1, 6).Select(terms => spell.TermStart.AddMonths(terms * months)))
            .Where(start => start >= effective && start < effective.AddYears(1));
        return starts.Average(start =>
            Enumerable.Range(0, months).Average(month => insurer.CostIndex(start.AddMonths(month).AddDays(15)))
        );
    }

    private static bool Holds(Spell spell, int peril) => peril == 1 || spell.HoldsDamage;

    private static IEnumerable<double> Prices(StudyResult result) =>
        result.Tariff.Quotes.Select(quote => quote.PurePremium);

    /// <summary>A failure names its form.</summary>
    private static void In(ExportForm form, Action check) => Assert.All([form], _ => check());
}
