using MathNet.Numerics.Distributions;

namespace Ratewright.Tests;

/// <summary>Days on which a policy ran unchanged, within one term.</summary>
/// <param name="YearlyPremium">As charged, by peril.</param>
public sealed record Spell(
    int Policy,
    DateOnly TermStart,
    DateOnly First,
    DateOnly Last,
    string Zone,
    string Channel,
    bool HoldsDamage,
    double[] YearlyPremium
);

/// <param name="Payments">They add up to its ultimate cost.</param>
public sealed record Loss(
    int Number,
    Spell Spell,
    int Peril,
    DateOnly Day,
    DateOnly Reported,
    (DateOnly Day, double Amount)[] Payments
)
{
    public double Amount => Payments.Sum(payment => payment.Amount);
}

/// <summary>
/// A seeded synthetic insurer whose true costs are known. It opens on 1 January 2021. Everyone holds liability, and
/// some hold damage. Zone B is the worse risk, and the web channel, which is growing, is no different from the other.
/// </summary>
public sealed record SyntheticInsurer
{
    public static readonly DateOnly Opening = new(2021, 1, 1);
    public static readonly string[] Perils = ["damage", "liability"];

    public static readonly (DateOnly Day, double Change)[] RateChanges =
    [
        (new(2022, 4, 1), 0.08),
        (new(2023, 10, 15), -0.03),
        (new(2024, 3, 1), 0.06),
    ];

    /// <summary>The same as a key of a study's projection.</summary>
    public static readonly string RateChangesKey = $"rate_changes: [{string.Join(", ", RateChanges.Select(EntryOf))}]";

    private const double MeanDelayDays = 120;
    private const double SizeShape = 2;

    private static readonly double[] Frequencies = [0.4, 0.25];
    private static readonly double[] MeanClaims = [900, 2_000];

    /// <summary>
    /// By peril, the shares of a claim that are paid when it is reported, and one and two years later.
    /// </summary>
    private static readonly double[][] PaymentPatterns =
    [
        [0.9, 0.1],
        [0.4, 0.35, 0.25],
    ];

    public int Seed { get; init; } = 1;

    /// <summary>The policies in force at any time, but for cancellations.</summary>
    public int Size { get; init; } = 600;

    /// <summary>The share of the book that renews on 1 January. The rest renews all year round.</summary>
    public double JanuaryShare { get; init; }

    /// <summary>The share of the book whose terms are of six months.</summary>
    public double HalfYearShare { get; init; }

    public DateOnly Valuation { get; init; } = new(2024, 12, 31);

    /// <summary>
    /// The share of the places in the book that write a term on a day. It makes the book grow or shrink.
    /// </summary>
    public Func<DateOnly, double> ShareWriting { get; init; } = _ => 1;

    public double SeverityTrend { get; init; } = 0.05;

    public double FrequencyTrend { get; init; } = -0.03;

    /// <summary>The book as it is known on the valuation date, on which some spells are still running.</summary>
    public (Spell[] Spells, Loss[] Losses) Simulate()
    {
        var random = new Random(Seed);
        List<Spell> spells = [];
        for (int place = 0; place < Size; place++)
            Write(spells, rank: (double)place / Size, random);

        List<Loss> losses = [];
        foreach (var spell in spells)
        {
            foreach (int peril in spell.HoldsDamage ? new[] { 0, 1 } : [1])
                Suffer(spell, peril, losses, random);
        }

        return ([.. spells], [.. losses]);
    }

    /// <summary>A book whose renewals and terms are mixed in some way.</summary>
    public static SyntheticInsurer Of(double januaryShare, double halfYearShare, string valuation) =>
        new()
        {
            JanuaryShare = januaryShare,
            HalfYearShare = halfYearShare,
            Valuation = DateOnly.Parse(valuation),
        };

    public static double Years(DateOnly day) => (day.DayNumber - Opening.DayNumber) / 365.25;

    /// <summary>The true cost of a year of one peril, at the prices of the opening day.</summary>
    public static double CostAtOpening(int peril, string zone) => Frequencies[peril] * RiskOf(zone) * MeanClaims[peril];

    /// <summary>The rates of a day over those at the opening.</summary>
    public static double RateIndex(DateOnly day) =>
        RateChanges.Where(change => change.Day <= day).Aggregate(1.0, (index, change) => index * (1 + change.Change));

    /// <summary>The chance that a loss of some day has been reported by the valuation date.</summary>
    public double ShareReported(DateOnly day) =>
        1 - Math.Exp(-(Valuation.DayNumber - day.DayNumber + 1) / MeanDelayDays);

    /// <summary>A spell's policy-years up to the valuation date.</summary>
    public double Earned(Spell spell) =>
        (Math.Min(spell.Last.DayNumber, Valuation.DayNumber) - spell.First.DayNumber + 1) / 365.0;

    public Spell[] InForce(Spell[] spells) => Array.FindAll(spells, spell => spell.Last >= Valuation);

    /// <summary>A spell's yearly premium after all the rate changes.</summary>
    public static double OnLevel(Spell spell) =>
        spell.YearlyPremium.Sum() * RateIndex(DateOnly.MaxValue) / RateIndex(spell.TermStart);

    /// <summary>The true cost of a day over that of the opening day.</summary>
    public double CostIndex(DateOnly day) => Math.Pow((1 + SeverityTrend) * (1 + FrequencyTrend), Years(day));

    private static string EntryOf((DateOnly Day, double Change) own) => $"{{date: {own.Day:O}, change: {own.Change}}}";

    private static double RiskOf(string zone) => zone == "B" ? 1.6 : 1;

    /// <summary>One place in the book: a policy and, when it lapses or is cancelled, the next.</summary>
    /// <param name="rank">From 0 to 1. The last places are the first to stand empty.</param>
    private void Write(List<Spell> spells, double rank, Random random)
    {
        int months = random.NextDouble() < HalfYearShare ? 6 : 12;
        var first =
            random.NextDouble() < JanuaryShare
                ? Opening
                : Opening.AddMonths(random.Next(months)).AddDays(random.Next(28));
        Spell? latest = null;
        for (int term = 0; first.AddMonths(term * months) <= Valuation; term++)
        {
            var start = first.AddMonths(term * months);
            if (rank >= ShareWriting(start))
                continue;
            var end = first.AddMonths((term + 1) * months).AddDays(-1);
            bool renews = latest is not null && latest.Last == start.AddDays(-1) && random.NextDouble() < 0.8;
            var whole = Priced(
                (renews ? latest! : NewPolicy(spells.Count, start, random)) with
                {
                    TermStart = start,
                    First = start,
                    Last = end,
                }
            );

            var turn = start.AddDays(random.Next(10, end.DayNumber - start.DayNumber - 10));
            double fate = turn < Valuation ? random.NextDouble() : 1;
            bool isCancelled = fate < 0.05;
            bool moves = fate is >= 0.05 and < 0.17;
            spells.Add(isCancelled || moves ? whole with { Last = turn } : whole);
            if (moves)
                spells.Add(Priced(whole with { First = turn.AddDays(1), Zone = whole.Zone == "A" ? "B" : "A" }));
            latest = spells[^1];
        }
    }

    private static Spell NewPolicy(int number, DateOnly start, Random random) =>
        new(
            number,
            start,
            start,
            start,
            Zone: random.NextDouble() < 0.4 ? "B" : "A",
            Channel: random.NextDouble() < 0.05 + 0.3 * (start.Year - Opening.Year) ? "web" : "agent",
            HoldsDamage: random.NextDouble() < 0.6,
            YearlyPremium: []
        );

    /// <summary>The rates in force undercharge zone B.</summary>
    private static Spell Priced(Spell spell)
    {
        double level = RateIndex(spell.TermStart) * (spell.Zone == "B" ? 1.3 : 1);
        return spell with { YearlyPremium = [spell.HoldsDamage ? 500 * level : 0, 700 * level] };
    }

    private void Suffer(Spell spell, int peril, List<Loss> losses, Random random)
    {
        // Losses come at the opening frequency, and the trend, which is downward, thins them.
        double perDay = Frequencies[peril] * RiskOf(spell.Zone) / 365;
        int end = Math.Min(spell.Last.DayNumber, Valuation.DayNumber) + 1;
        for (double time = spell.First.DayNumber; (time += Exponential.Sample(random, perDay)) < end; )
        {
            var day = DateOnly.FromDayNumber((int)time);
            bool sharesItsDay = Enumerable
                .Reverse(losses)
                .TakeWhile(loss => loss.Spell == spell)
                .Any(loss => loss.Day == day);
            if (random.NextDouble() > Math.Pow(1 + FrequencyTrend, Years(day)) || sharesItsDay)
                continue;
            double mean = MeanClaims[peril] * Math.Pow(1 + SeverityTrend, Years(day));
            double amount = Gamma.Sample(random, SizeShape, SizeShape / mean);
            var reported = day.AddDays((int)Exponential.Sample(random, 1 / MeanDelayDays));
            var payments = PaymentPatterns[peril].Select((share, years) => (reported.AddYears(years), share * amount));
            losses.Add(new Loss(losses.Count, spell, peril, day, reported, [.. payments]));
        }
    }
}
