using MathNet.Numerics.Distributions;

namespace Ratewright.Tests;

/// <summary>What stands on a synthetic claim after one transaction.</summary>
public sealed record Booking(DateOnly Day, double Paid, double Reserve);

/// <param name="Bookings">
/// From its report, which puts up a reserve, to its settlement. Their amounts are to date.
/// </param>
public sealed record BookedClaim(int Number, string Peril, DateOnly Loss, Booking[] Bookings)
{
    public Booking At(DateOnly day) => Bookings.LastOrDefault(booking => booking.Day <= day) ?? new Booking(day, 0, 0);
}

/// <summary>Seeded claims of 2020 to 2024, with a plain chain ladder to hold the product's against.</summary>
public static class SyntheticLedger
{
    public const string Header = "book,claim,peril,loss,reported,booked,paid,to_date,reserve,change,deductible,limit";

    public static BookedClaim[] Claims { get; } = Draw();

    /// <summary>All their transactions, whatever the valuation date, with each claim's out of order.</summary>
    public static string Table(Func<Booking, bool>? keeps = null, IEnumerable<BookedClaim>? claims = null)
    {
        IEnumerable<string> Lines(BookedClaim claim) =>
            from step in claim.Bookings.Prepend(new Booking(default, 0, 0)).Zip(claim.Bookings).Reverse()
            let now = step.Second
            where keeps?.Invoke(now) ?? true
            select $"B,{claim.Number},{claim.Peril},{claim.Loss:O},{claim.Bookings[0].Day:O},{now.Day:O},"
                + $"{now.Paid - step.First.Paid},"
                + $"{now.Paid},{now.Reserve},{now.Reserve - step.First.Reserve},300,20000";
        return string.Join('\n', (claims ?? Claims).SelectMany(Lines).Prepend(Header));
    }

    /// <summary>By year of loss, from the claims as they stood on each anniversary of the valuation date.</summary>
    public static (double Latest, double Ultimate)[] Develop(
        string peril,
        DateOnly valuation,
        Func<Booking, double> figure
    )
    {
        double At(int year, int age, bool samePart) =>
            Claims
                .Where(claim => claim.Peril == peril && claim.Loss.Year == year)
                .Where(claim => !samePart || claim.Loss <= valuation.AddYears(year - 2024))
                .Sum(claim => figure(claim.At(valuation.AddYears(year - 2024 + age))));
        double Factor(int age, bool samePart) =>
            Enumerable.Range(2020, 4 - age).Sum(year => At(year, age + 1, samePart))
            / Enumerable.Range(2020, 4 - age).Sum(year => At(year, age, samePart));
        (double, double) Origin(int year)
        {
            double latest = At(year, 2024 - year, samePart: false);
            return (
                latest,
                Enumerable
                    .Range(2024 - year, year - 2020)
                    .Aggregate(latest, (total, age) => total * Factor(age, year == 2024))
            );
        }

        return [.. Enumerable.Range(2020, 5).Select(Origin)];
    }

    private static BookedClaim[] Draw()
    {
        var random = new Random(11);
        BookedClaim Next(int number)
        {
            bool isInjury = number % 3 == 0;
            var loss = new DateOnly(2020, 1, 1).AddDays(random.Next(1_827));
            var day = loss.AddDays((int)Exponential.Sample(random, isInjury ? 1 / 100.0 : 1 / 15.0));
            double cost = Math.Min(20_000, Math.Round(LogNormal.Sample(random, isInjury ? 8.5 : 6, 0.7)));
            bool closesWithoutCost = number % 20 == 1;
            List<Booking> bookings = [new(day, 0, Math.Round(0.7 * cost))];
            foreach (double share in isInjury ? new[] { 0.3, 0.7, 1 } : [1.0])
            {
                day = day.AddDays(1 + random.Next(isInjury ? 400 : 90));
                double paid = closesWithoutCost ? 0 : Math.Round(share * cost);
                bookings.Add(new Booking(day, paid, Math.Round(0.8 * (1 - share) * cost)));
            }

            return new BookedClaim(number, isInjury ? "injury" : "glass", loss, [.. bookings]);
        }

        return [.. Enumerable.Range(0, 1_500).Select(Next)];
    }
}
