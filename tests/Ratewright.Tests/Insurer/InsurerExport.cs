namespace Ratewright.Tests;

public enum RowsBy
{
    UnderwritingYear,
    CalendarYear,
    Month,
}

public enum TimeAs
{
    Dates,

    /// <summary>The exposure earned, and no dates.</summary>
    Exposure,
    DatesAndWrittenExposure,
    DatesAndEarnedExposure,

    /// <summary>The row's own exposure, beside the dates of the whole spell that it is a part of.</summary>
    SpellDatesAndExposure,

    /// <summary>Those dates alone.</summary>
    SpellDates,

    /// <summary>Dates, with every cover ended on the valuation date.</summary>
    DatesCut,
}

public enum ClaimsAs
{
    Claims,
    Payments,

    /// <summary>Counts and costs on the policies' rows.</summary>
    Totals,

    /// <summary>The same, summed by period and rating factors.</summary>
    Cells,
}

/// <summary>One of the ways in which an insurer exports its book.</summary>
public sealed record ExportForm(RowsBy Rows, TimeAs Time, bool HasPeriod, ClaimsAs Claims)
{
    /// <summary>Each calendar month is billed a twelfth of the year's premium. It needs rows by month.</summary>
    public bool InInstalments { get; init; }

    /// <summary>However the rows are split, their period is the year in which their term began.</summary>
    public bool NamesUnderwritingYears { get; init; }

    /// <summary>However long its term has run, a row's period is the year in which the row starts.</summary>
    public bool NamesYearsOfRows { get; init; }

    /// <summary>The study names no valuation date, so only the exposure shows it.</summary>
    public bool LacksValuationDate { get; init; }

    /// <summary>The extract has no exposure and no loss before this day.</summary>
    public DateOnly Opening { get; init; }

    public bool HasExposure => Time is not (TimeAs.Dates or TimeAs.SpellDates or TimeAs.DatesCut);

    public bool HasDates => Time != TimeAs.Exposure;

    public bool ListsClaims => Claims is ClaimsAs.Claims or ClaimsAs.Payments;
}

/// <summary>A synthetic insurer's book in one form: its tables, and a study's description of them.</summary>
public sealed class InsurerExport(SyntheticInsurer insurer, Spell[] spells, Loss[] losses, ExportForm form)
{
    private const string PolicyHeader =
        "id,period,start,end,years,zone,channel,cover,damage_premium,liability_premium,"
        + "damage_claims,damage_cost,liability_claims,liability_cost";

    private readonly ILookup<Spell, Loss> _lossesOf = losses.ToLookup(loss => loss.Spell);

    public string Policies =>
        Table(PolicyHeader, form.Claims == ClaimsAs.Cells ? Cells() : Rows.Select(row => Line(row, FiguresOf(row))));

    /// <summary>Null where the policies hold the claims.</summary>
    public string? Claims =>
        form.ListsClaims
            ? Table("id,claim,period,day,reported,paid_on,peril,amount", Rows.SelectMany(ClaimLines))
            : null;

    /// <summary>The <c>portfolio</c> of a study file, on one line.</summary>
    public string Portfolio()
    {
        string[] policies =
        [
            "file: policies.csv, id: id",
            "covers: [{peril: damage, premium: damage_premium}, {peril: liability, premium: liability_premium}]",
            form.HasPeriod ? "period: period" : "",
            form.HasDates ? "start_date: start, end_date: end" : "",
            form.HasExposure ? "exposure: years" : "",
            form.Claims == ClaimsAs.Cells ? "rows: cells" : "",
            form.ListsClaims ? "" : $"perils: [{string.Join(", ", SyntheticInsurer.Perils.Select(ColumnsOf))}]",
        ];
        string time =
            form.HasDates ? ", date: day"
            : form.HasPeriod ? ", period: period"
            : "";
        string id = form.Claims == ClaimsAs.Payments ? ", id: claim" : "";
        string claims = form.ListsClaims
            ? $", claims: {{file: claims.csv, policy_id: id, peril: peril, amount: amount{time}{id}}}"
            : "";
        bool isValued = (form.HasDates || form.HasPeriod) && !form.LacksValuationDate;
        string valuation = isValued ? $", valuation_date: {insurer.Valuation:O}" : "";
        string roles = string.Join(", ", policies.Where(key => key.Length > 0));
        return $"portfolio: {{policies: {{{roles}}}{claims}{valuation}}}";
    }

    /// <summary>Writes the two tables into a folder.</summary>
    public void Write(Scratch folder)
    {
        folder.Write("policies.csv", Policies);
        if (Claims is { } claims)
            folder.Write("claims.csv", claims);
    }

    /// <summary>
    /// The same table with only the rows that are in force on the valuation date, or came before in their term.
    /// </summary>
    public (string Table, (Spell Spell, bool IsInForce)[] Rows) Renewals()
    {
        var terms = spells
            .Where(spell => spell.Last >= insurer.Valuation)
            .Select(spell => (spell.Policy, spell.TermStart))
            .ToHashSet();
        Row[] rows = [.. Rows.Where(row => terms.Contains((row.Spell.Policy, row.Spell.TermStart)))];
        return (
            Table(PolicyHeader, rows.Select(row => Line(row, FiguresOf(row)))),
            Array.ConvertAll(rows, row => (row.Spell, row.Last >= insurer.Valuation))
        );
    }

    private Row[] Rows =>
        field ??= [
            .. spells
                .SelectMany(Split)
                .Select((row, place) => row with { Id = form.HasDates ? row.Spell.Policy : place }),
        ];

    private static string ColumnsOf(string peril) =>
        $"{{name: {peril}, claim_count: {peril}_claims, claim_amount: {peril}_cost}}";

    private static string Table(string header, IEnumerable<string> lines) => string.Join('\n', lines.Prepend(header));

    private static DateOnly Earlier(DateOnly day, DateOnly other) => day < other ? day : other;

    private IEnumerable<Row> Split(Spell spell)
    {
        for (
            var first = spell.First < form.Opening ? form.Opening : spell.First;
            first <= Earlier(spell.Last, insurer.Valuation);

        )
        {
            var (period, end) = form.Rows switch
            {
                RowsBy.CalendarYear => ($"{first.Year}", new DateOnly(first.Year, 12, 31)),
                RowsBy.Month => ($"{first:yyyy-MM}", first.AddDays(1 - first.Day).AddMonths(1).AddDays(-1)),
                _ => ($"{(form.NamesYearsOfRows ? first : spell.TermStart).Year}", spell.Last),
            };
            var last = Earlier(end, form.Time == TimeAs.DatesCut ? Earlier(spell.Last, insurer.Valuation) : spell.Last);
            yield return new Row(
                0,
                spell,
                form.NamesUnderwritingYears ? $"{spell.TermStart.Year}" : period,
                first,
                last
            );
            first = end.AddDays(1);
        }
    }

    private IEnumerable<Loss> LossesOn(Row row) =>
        _lossesOf[row.Spell].Where(loss => loss.Day >= row.First && loss.Day <= row.Last);

    /// <summary>The years, the two premiums, and each peril's claims and cost.</summary>
    private double[] FiguresOf(Row row)
    {
        bool isWritten = form.Time is TimeAs.Dates or TimeAs.SpellDates or TimeAs.DatesAndWrittenExposure;
        var last = isWritten ? row.Last : Earlier(row.Last, insurer.Valuation);
        double years = (last.DayNumber - row.First.DayNumber + 1) / 365.0;
        double months = years * 365 / DateTime.DaysInMonth(last.Year, last.Month);
        double yearsBilled = form.InInstalments ? months / 12 : years;
        var byPeril = LossesOn(row).ToLookup(loss => loss.Peril, loss => loss.Amount);
        return
        [
            years,
            .. row.Spell.YearlyPremium.Select(premium => premium * yearsBilled),
            .. SyntheticInsurer.Perils.SelectMany((_, peril) => new[] { byPeril[peril].Count(), byPeril[peril].Sum() }),
        ];
    }

    private string Line(Row row, double[] figures)
    {
        var spell = row.Spell;
        var (first, last) = form.Time is TimeAs.SpellDatesAndExposure or TimeAs.SpellDates
            ? (spell.First, spell.Last)
            : (row.First, row.Last);
        return $"{row.Id},{row.Period},{first:O},{last:O},{figures[0]:R},{spell.Zone},{spell.Channel},"
            + $"{(spell.HoldsDamage ? "full" : "basic")},{string.Join(',', figures[1..])}";
    }

    private IEnumerable<string> Cells() =>
        from row in Rows
        group row by (row.Period, row.Spell.Zone, row.Spell.Channel, row.Spell.HoldsDamage) into cell
        select Line(cell.First(), cell.Select(FiguresOf).Aggregate((sum, own) => [.. sum.Zip(own, (a, b) => a + b)]));

    private IEnumerable<string> ClaimLines(Row row) =>
        from loss in LossesOn(row)
        from payment in form.Claims == ClaimsAs.Payments ? loss.Payments : [(loss.Reported, loss.Amount)]
        select $"{row.Id},{loss.Number},{row.Period},{loss.Day:O},{loss.Reported:O},{payment.Day:O},"
            + $"{SyntheticInsurer.Perils[loss.Peril]},{payment.Amount:R}";

    /// <param name="Id">The policy's; without dates, which tell its rows apart, the row's own.</param>
    private sealed record Row(int Id, Spell Spell, string Period, DateOnly First, DateOnly Last);
}
