using ClosedXML.Excel;
using Ratewright.Reporting;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.CoverTariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>The rater, filled in and then recalculated by LibreOffice, against <c>Quote</c>.</summary>
public sealed class RaterTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_kind_of_factor_table_and_step_gives_the_price_of_a_quote()
    {
        var tariff = await shared.Server.Clients.Store(SampleTariffs.EveryKind());
        QuoteRequest[] requests =
        [
            .. SamplePolicy
                .Book(40)
                .Select(policy => new QuoteRequest(policy.Request(tariff.Id)) { Exposure = (1 + policy.Id % 2) / 2.0 }),
        ];

        var quotes = await Compare(tariff, requests);

        Assert.InRange(quotes.Count(quote => quote.Refusal.Length > 0), 2, 15);
        Assert.Contains(quotes, quote => quote.Warnings.Any(warning => warning.Code == "new_place"));
        var steps = quotes
            .SelectMany(quote => quote.Perils)
            .SelectMany(peril => peril.Steps)
            .Where(step => step.Multiplier != 1);
        Assert.Superset(
            new HashSet<StepKind> { StepKind.MinimumPremium, StepKind.ChangeLimit },
            steps.Select(step => step.Kind).ToHashSet()
        );
    }

    [Fact]
    public async Task Codes_for_missing_and_the_bounds_of_a_map_are_read_as_a_quote_reads_them()
    {
        var tariff = await shared.Server.Clients.Store(SampleTariffs.WithCodesAndBounds());
        var atNewPlaces = SamplePolicy.Book(100).Where(policy => int.Parse(policy.Levels[2]) >= 100).Take(12);

        var quotes = await Compare(tariff, [.. atNewPlaces.Select(policy => policy.Request(tariff.Id))]);

        Assert.Contains(quotes, quote => quote.Refusal.Contains("far outside the map"));
        Assert.Contains(quotes, quote => quote.Warnings.Any(warning => warning.Code == "new_place"));
    }

    [Fact]
    public async Task Each_cover_that_is_held_has_its_price()
    {
        var tariff = await shared.Server.Clients.Store(ThreeCovers());
        QuoteRequest[] requests =
        [
            Request(tariff.Id, "Excess=high", "liability", "own damage", "glass"),
            Request(tariff.Id, "", "liability"),
            Request(tariff.Id, "", "own damage"),
            Request(tariff.Id, "Excess=low"),
        ];

        var quotes = await Compare(tariff, requests);

        Assert.Equal([3, 1, 0, 0], quotes.Select(quote => quote.Covers.Count));
    }

    [Fact]
    public async Task A_rate_book_prices_refers_and_declines_under_every_setting_for_renewals()
    {
        var book = RateBook();
        book.Commercial.VariableExpense = 0.1;
        book.Limits = EveryRenewalSetting();
        var tariff = await shared.Server.Clients.Store(book);
        string[] policies =
        [
            "Zone=City Age=25 Fuel=diesel",
            "Zone=Rural Age=26 Fuel=petrol",
            "Zone=Island Age=85 Fuel=gas",
            "Zone=City Age=20",
            "Zone=Town Age=17",
        ];
        var ordinary = Request(tariff.Id, "Zone=Town Age=40 Fuel=petrol");

        await Compare(
            tariff,
            [
                .. policies.Select(values => Request(tariff.Id, values)),
                new(ordinary) { CurrentPremium = 200 },
                new(ordinary) { CurrentPremium = 900 },
            ]
        );
    }

    [Fact]
    public async Task Text_from_a_user_stays_text_and_matches_only_itself()
    {
        string[] levels = ["=1+1", "*", "a?c", "abc", "01", "1", "a  b", "a b", "@SUM(A1)\"&\""];
        var odd = ThreeCovers();
        odd.Rating.Factors[0].Levels.Clear();
        odd.Rating.Factors[0].Levels.Add(levels);
        var term = odd.Rating.Perils[1].Components[0].Terms[0];
        term.Table = new() { Coefficients = { levels.Select((_, place) => place / 10.0) } };
        term.Factors[0] = odd.Rating.Factors[0].Factor.Column = "=HYPERLINK(1)";
        var tariff = await shared.Server.Clients.Store(odd);
        QuoteRequest At(string level) =>
            new(Request(tariff.Id, "", "own damage"))
            {
                Values =
                {
                    new RiskValue { Column = term.Factors[0], Level = level },
                },
            };

        await Compare(tariff, [.. levels.Append("a*").Select(At)]);

        using var workbook = new XLWorkbook(_scratch["rater.xlsx"]);
        string[] formulas =
        [
            .. workbook
                .Worksheets.SelectMany(sheet => sheet.CellsUsed(cell => cell.HasFormula))
                .Select(cell => cell.FormulaA1),
        ];
        Assert.NotEmpty(formulas);
        Assert.All(["HYPERLINK", "1+1", "@SUM", "own damage", "Cmd"], text =>
            Assert.DoesNotContain(formulas, formula => formula.Contains(text))
        );
        var list = workbook.Worksheet("Quote").DataValidations.Last().Value;
        Assert.Equal(
            levels.Order(),
            workbook.Range(list.TrimStart('=')).Cells().Select(cell => cell.GetText()).Order()
        );
    }

    [Fact]
    public async Task A_relativity_edited_in_the_tables_moves_the_price()
    {
        await Write(RateBook());
        Fill(Request("", "Zone=City Age=40 Fuel=petrol"), "edited.xlsx", workbook =>
        {
            var city = workbook
                .Worksheet("Tables")
                .Column("A")
                .CellsUsed()
                .Single(cell => cell.GetString() == "City")
                .CellRight(2);
            Assert.Equal(1.45, city.GetDouble());
            city.Value = 2;
        });

        var prices = Recalculate("edited.xlsx")[0];

        Expect.Close((310 * 2 + 35) * 1.1, prices["Total"].Premium, 1e-12);
    }

    private static void Check(Quotation quote, Dictionary<string, Line> shown)
    {
        bool isReferred = quote.Warnings.Any(warning => warning.Code == "referred");
        string outcome =
            quote.Refusal.Length > 0 ? "refused"
            : isReferred ? "referred"
            : "priced";
        Assert.Equal(outcome, shown["Outcome"].Text);
        Expect.Close(quote.Premium, shown["Total"].Premium, 1e-12);
        Expect.Close(quote.PurePremium, shown["Total"].PurePremium, 1e-12);
        foreach (var cover in quote.Covers)
        {
            Expect.Close(cover.Premium, shown[cover.Peril].Premium, 1e-12);
            Expect.Close(cover.PurePremium, shown[cover.Peril].PurePremium, 1e-12);
        }

        Assert.Equal(quote.Covers.Count + (quote.Premium > 0 ? 1 : 0), shown.Values.Count(line => line.Premium > 0));

        // A message is a whole sentence: one for a refusal, or one for each doubt about the premium.
        int messages =
            quote.Refusal.Length > 0 ? 1 : quote.Warnings.Count(warning => warning.Code != "no_pure_premium");
        Assert.Equal(messages, shown.Keys.Count(label => label.EndsWith('.')));
    }

    private async Task<List<Quotation>> Compare(TariffMessage tariff, QuoteRequest[] requests)
    {
        await Write(tariff);
        foreach (var (place, request) in requests.Index())
            Fill(request, $"{place}.xlsx");
        var shown = Recalculate([.. requests.Select((_, place) => $"{place}.xlsx")]);
        var quotes = await SamplePolicy.Quotes(shared.Server.Clients, requests);
        Assert.Equal(requests.Length, quotes.Count);
        Assert.All(quotes.Zip(shown), pair => Check(pair.First, pair.Second));
        return quotes;
    }

    private async Task Write(TariffMessage tariff)
    {
        await using var file = File.Create(_scratch["rater.xlsx"]);
        await Rater.WriteAsync(file, tariff, "=Cmd|'/c calc'!A1");
    }

    /// <summary>Enters a request in a copy of the rater, finding each input by its label as a user would.</summary>
    private void Fill(QuoteRequest request, string name, Action<XLWorkbook>? edit = null)
    {
        var entries = request.Values.ToDictionary(
            value => value.Column,
            value => value.HasLevel ? value.Level : Number(value.Number)
        );
        entries["Bonus-malus coefficient"] = request.Coefficient;
        entries["Current premium"] = request.HasCurrentPremium ? request.CurrentPremium : Blank.Value;
        entries["Years of cover"] = request.HasExposure ? request.Exposure : 1;
        static XLCellValue Number(double number) => double.IsNaN(number) ? Blank.Value : number;

        using var workbook = new XLWorkbook(_scratch["rater.xlsx"]);
        var labels = workbook.Worksheet("Quote").Column("A").CellsUsed();
        foreach (var label in labels.SkipWhile(cell => cell.GetString() != "Policy").Skip(1))
        {
            string text = label.GetString();
            if (text.StartsWith("Cover: ", StringComparison.Ordinal))
                label.CellRight().Value = request.Covers.Contains(text["Cover: ".Length..]) ? "Yes" : "No";
            else
                label.CellRight().Value = entries.GetValueOrDefault(text, Blank.Value);
        }

        edit?.Invoke(workbook);
        workbook.SaveAs(_scratch[name]);
    }

    /// <summary>The lines of each workbook's price, by their labels. No cell of any sheet may show an error.</summary>
    private Dictionary<string, Line>[] Recalculate(params string[] names)
    {
        string[] options =
        [
            $"-env:UserInstallation=file://{_scratch["profile"]}",
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            _scratch["done"],
        ];
        Repo.Run([Repo.Tool("soffice"), .. options, .. names.Select(name => _scratch[name])]).Succeeded();
        return Array.ConvertAll(names, name =>
        {
            using var workbook = new XLWorkbook(_scratch[$"done/{name}"]);
            var errors = workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed(cell => cell.CachedValue.IsError));
            Assert.Empty(
                errors.Select(cell => $"{name}: {cell.Address.ToString(XLReferenceStyle.A1, true)} = {cell.FormulaA1}")
            );

            static double Amount(IXLCell cell) => cell.CachedValue.IsNumber ? cell.CachedValue.GetNumber() : 0;
            var labels = workbook
                .Worksheet("Quote")
                .Range("E1:E99")
                .Cells()
                .Where(cell => $"{cell.CachedValue}".Length > 0);
            return labels.ToDictionary(
                label => $"{label.CachedValue}",
                label => new Line(
                    $"{label.CellRight().CachedValue}",
                    Amount(label.CellRight()),
                    Amount(label.CellRight(2))
                )
            );
        });
    }

    private sealed record Line(string Text, double Premium, double PurePremium);
}
