using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary><c>rater.xlsx</c>: a workbook that prices one policy with live formulas over the tariff's tables.</summary>
public sealed class Rater
{
    public const string FileName = "rater.xlsx";

    /// <summary>A sheet ends at row 1,048,576. This leaves room for the headings and the loadings.</summary>
    private const int MostRows = 1_000_000;

    private const int WarningsShown = 4;

    private readonly ResolvedTariff _tariff;
    private readonly RaterSheets _sheets = new();
    private readonly RaterInputs _inputs;
    private readonly RaterFactor[] _factors;
    private readonly RaterFactor[] _modelFactors;

    // The inputs beside the risk; null for one that the tariff does not take.
    private readonly string? _coefficient;
    private readonly string? _currentPremium;
    private readonly string _years;

    private Rater(Quoter quoter, Tariff.V1.Tariff message, string title)
    {
        _tariff = quoter.Tariff;
        var quote = _sheets.Quote;
        string currency = Words.AmountsIn(message.Currency);
        quote.Add(new Styled(title.Length > 0 ? title : "Rater", Look.Title));
        quote.Add(
            new Styled(
                $"Fill in the yellow cells.{currency} If no price shows, enable editing, so that the formulas run.",
                Look.Note
            )
        );
        quote.Add(new Styled($"Tariff {message.Id}", Look.Note));

        _inputs = new RaterInputs(quote, _tariff.Covers, new TestCases(quoter).Ordinary);
        _sheets.Checks.AddHeading("How the inputs are read", "", "");
        _factors =
        [
            .. _tariff.Charged.Reader.Factors.Select(factor => new RaterFactor(factor, _sheets, _inputs, hint: "")),
        ];
        var ofModel = _tariff.SeparateModel?.Reader.Factors ?? [];
        _modelFactors =
        [
            .. ofModel.Select(factor => new RaterFactor(factor, _sheets, _inputs, "only for the pure premium")),
        ];
        if (_tariff.Stated.Coefficient is not null)
            _coefficient = _inputs.AddNumber("Bonus-malus coefficient", 1, "a ratio, such as 0.85");
        if (_tariff.Stated.Limits is { } limits)
            _currentPremium = _inputs.AddNumber(
                "Current premium",
                null,
                $"renewals: before tax, {(limits.AgainstCharged ? "as charged" : "on-level")}"
            );
        _years = _inputs.AddNumber("Years of cover", 1, "");
    }

    /// <summary>Whether the tariff's tables fit a spreadsheet.</summary>
    internal static bool Fits(ResolvedTariff tariff)
    {
        RatedPerils[] ratings = tariff.SeparateModel is { } model ? [tariff.Charged, model] : [tariff.Charged];
        var terms = ratings
            .SelectMany(rated => rated.Perils)
            .SelectMany(peril => peril.Tables.Components)
            .SelectMany(rate => rate.Terms);
        long cells = terms.Sum(term =>
            term.Layout.Cells + (term.NewPlaces?.Layout.Cells ?? 0) + term.Layout.Axes.Sum(axis => axis.LevelRows.Count)
        );
        long levels = ratings.SelectMany(rated => rated.Reader.Factors).Sum(factor => (long)factor.Places.Count);
        return cells + levels <= MostRows;
    }

    /// <param name="title">Heads the first sheet.</param>
    /// <exception cref="InputException">The tariff cannot price, or is too large for a spreadsheet.</exception>
    public static Task WriteAsync(Stream stream, Tariff.V1.Tariff tariff, string title)
    {
        var quoter = new Quoter(tariff.ToDomain());
        Require.That(
            Fits(quoter.Tariff),
            "tariff",
            $"has over {MostRows:N0} cells, which is too many for a spreadsheet"
        );
        var rater = new Rater(quoter, tariff, title);
        rater.Build();
        return rater._sheets.WriteAsync(stream);
    }

    private void Build()
    {
        var refusals = new RaterChecks(_sheets.Checks, "Reasons to refuse", Refusals());
        var referrals = new RaterChecks(_sheets.Checks, "Reasons to refer", Marked(cell => !cell.Refuses));
        var model = _tariff.SeparateModel;
        var modelFaults = model is null
            ? null
            : new RaterChecks(
                _sheets.Checks,
                "Reasons for no pure premium",
                WhereNeeded(model, _modelFactors, [], factor => factor.Refusals())
            );
        var doubts = WhereNeeded(_tariff.Charged, _factors, _tariff.Marked, factor => factor.Warnings());
        var warnings = new RaterChecks(_sheets.Checks, "Warnings", Marked(cell => !cell.Refuses).Concat(doubts));

        var charged = AddPerils(_tariff.Charged, _factors, refusals.None);
        string current = _currentPremium is null ? "0" : $"IF({_years}>0,N({_currentPremium})/{_years},0)";
        var policySteps = new RaterPolicySteps(_sheets, refusals.None, _coefficient ?? "1", current);
        string multiplier = policySteps.Add(_tariff.Steps.Taken, charged.Select(peril => peril.Amount));
        foreach (var peril in charged)
            peril.AddLateSteps(multiplier, _years);

        string hasPurePremium = modelFaults is null ? refusals.None : $"AND({refusals.None},{modelFaults.None})";
        var technical = _tariff.IsRateBook ? [] : charged;
        if (model is not null)
            technical = AddPerils(model, _modelFactors, hasPurePremium);
        int row = AddPrices(charged, technical, refusals.None, hasPurePremium);
        AddOutcome(row, refusals, referrals, warnings);
    }

    private RaterPeril[] AddPerils(RatedPerils rated, RaterFactor[] factors, string isPriced)
    {
        bool isCharged = rated == _tariff.Charged;
        List<RaterPeril> perils = [];
        foreach (var peril in rated.Perils)
        {
            string name = peril.Name == "all" ? "All perils" : peril.Name;
            var steps = new RaterPeril(peril, isCharged ? name : $"{name}, pure premium model", _sheets, factors);
            steps.AddCost($"AND({isPriced},{_inputs.HoldsAny(peril.Cover)})", isCharged && _tariff.IsRateBook);
            if (isCharged)
                steps.AddEarlyLoadings();
            perils.Add(steps);
        }

        return [.. perils];
    }

    private IEnumerable<(string When, string Message)> Refusals()
    {
        if (!_tariff.Covers.IsEmpty)
        {
            var unclear = _inputs.CoverCells.Select(cell => $"AND(LOWER({cell})<>\"yes\",LOWER({cell})<>\"no\")");
            yield return ($"OR({string.Join(',', unclear)})", "Each cover needs Yes or No.");
            int?[] covers = [.. Enumerable.Range(0, _tariff.Covers.Names.Count).Cast<int?>()];
            yield return ($"NOT({_inputs.HoldsAny(covers)})", "The policy has no cover.");
        }

        foreach (var refusal in WhereNeeded(_tariff.Charged, _factors, _tariff.Marked, factor => factor.Refusals()))
            yield return refusal;
        if (_coefficient is { } ratio)
            yield return (
                $"OR(N({ratio})<{Coefficient.Lowest},N({ratio})>{Coefficient.Highest})",
                "The bonus-malus coefficient must be a ratio, such as 0.85."
            );
        if (_currentPremium is { } current)
            yield return (
                $"AND(TRIM({current})<>\"\",N({current})<=0)",
                "The current premium must be above 0, or empty for new business."
            );
        yield return ($"OR(NOT(ISNUMBER({_years})),N({_years})<0)", "The years of cover must be 0 or more.");
        foreach (var declined in Marked(cell => cell.Refuses))
            yield return declined;
    }

    private IEnumerable<(string When, string Message)> Marked(Func<MarkedCell, bool> isWanted)
    {
        foreach (var cell in _tariff.Marked.Where(isWanted))
        {
            var sides = cell.Sides.Select(side => _factors[side.Factor].Meets(side));
            yield return (
                $"AND({_inputs.HoldsAny(cell.Cover)},{string.Join(',', sides)})",
                $"{Words.Capital(cell.Message).TrimEnd('.')}."
            );
        }
    }

    /// <summary>What the factors find, each only for a policy whose covers read that factor.</summary>
    private IEnumerable<(string When, string Message)> WhereNeeded(
        RatedPerils rated,
        RaterFactor[] factors,
        MarkedCell[] marked,
        Func<RaterFactor, IEnumerable<(string When, string Message)>> findings
    )
    {
        foreach (var (place, factor) in factors.Index())
        {
            string isNeeded = _inputs.HoldsAny(rated.CoversReading(place, marked));
            foreach (var (when, message) in findings(factor))
                yield return (isNeeded == "TRUE" ? when : $"AND({isNeeded},{when})", message);
        }
    }

    /// <summary>Adds the premium and each cover's part of it, beside the inputs.</summary>
    /// <returns>The next free row.</returns>
    private int AddPrices(RaterPeril[] charged, RaterPeril[] technical, string isPriced, string hasPurePremium)
    {
        Styled Sum(string condition, IEnumerable<string> cells, string times, Look look) =>
            new(cells.Any() ? new Live($"IF({condition},SUM({string.Join(',', cells)}){times},\"\")") : null, look);

        var sheet = _sheets.Quote;
        string onTerms = $"*{_coefficient ?? "1"}*{_years}";
        int row = RaterInputs.FirstRow;
        string[] heads = ["Price", "Premium", technical.Length > 0 ? "Pure premium" : ""];
        sheet.Set(
            'E',
            row++,
            [.. heads.Select((head, place) => new Styled(head, place == 0 ? Look.Heading : Look.NumberHeading))]
        );
        foreach (var cover in _tariff.Covers.IsEmpty ? [] : charged)
        {
            var modelled = technical.Where(peril => cover.Rated.Includes(peril.Rated)).Select(peril => peril.Pure);
            string isHeld = $"AND({hasPurePremium},{_inputs.HoldsAny(cover.Rated.Cover)})";
            sheet.Set(
                'E',
                row++,
                cover.Rated.Name,
                new Styled(new Live(cover.Amount), Look.Money),
                Sum(isHeld, modelled, onTerms, Look.Money)
            );
        }

        var premium = Sum(isPriced, charged.Select(peril => peril.Amount), "", Look.Total);
        var purePremium = Sum(hasPurePremium, technical.Select(peril => peril.Pure), onTerms, Look.Total);
        sheet.Set('E', row++, new Styled("Total", Look.Total), premium, purePremium);
        return row + 1;
    }

    private void AddOutcome(int row, RaterChecks refusals, RaterChecks referrals, RaterChecks warnings)
    {
        var sheet = _sheets.Quote;
        string ifPriced = $"IF({referrals.None},\"{TestQuoteFile.Priced}\",\"{TestQuoteFile.Referred}\")";
        sheet.Set('E', row++, "Outcome", new Live($"IF({refusals.None},{ifPriced},\"{TestQuoteFile.Refused}\")"));
        for (int nth = 1; nth <= Math.Min(WarningsShown, warnings.Count); nth++)
        {
            string refusal = nth == 1 ? refusals.Message(1) : "\"\"";
            sheet.Set(
                'E',
                row++,
                new Styled(new Live($"IF({refusals.None},{warnings.Message(nth)},{refusal})"), Look.Message)
            );
        }
    }
}
