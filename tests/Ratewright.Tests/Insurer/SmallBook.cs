using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Parts of the studies of small books, whose right figures follow by hand.</summary>
internal static class SmallBook
{
    public const string Layer = "reinsurance: {layers: [{attachment: 100, limit: 1000}]}";
    public const string Dated = "policies: {file: policies.csv, id: id, start_date: from, end_date: to";
    public const string Losses = "claims: {file: claims.csv, policy_id: id, date: day, amount: cost}";
    public const string OneLoss = "id,day,cost|0,2021-08-01,1100";

    /// <summary>Policies that renew at the end of each term, for 100 a term.</summary>
    public static string Terms(DateOnly first, int months, int monthsApart, int policiesADay, int termMonths)
    {
        var rows =
            from month in Enumerable.Range(0, months)
            where month % monthsApart == 0
            from policy in Enumerable.Range(0, policiesADay)
            let id = month % termMonths * policiesADay + policy
            select $"{id},{first.AddMonths(month):O},{first.AddMonths(month + termMonths).AddDays(-1):O},100";
        return string.Join('|', rows.Prepend("id,from,to,premium"));
    }

    public static double BurningCost(StudyResult result) => result.Reinsurance.Tower.Layers[0].Experience.BurningCost;
}
