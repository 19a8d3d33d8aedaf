using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Publishing.V1;

namespace Ratewright.WebConsole;

/// <summary>A tariff that is about to be published, and what it would change.</summary>
/// <param name="Entered">The form's fields as they were sent.</param>
/// <param name="Studies">The recent ones, to choose another from.</param>
public sealed record PlannedPublication(IReadOnlyDictionary<string, string> Entered, IReadOnlyList<StudyTariff> Studies)
{
    /// <summary>Null until a name and a tariff are known to be good.</summary>
    public string? TariffId { get; init; }

    public StudyTariff? Study { get; init; }

    /// <summary>Null if the name has no version in force.</summary>
    public TariffVersion? InForce { get; init; }

    public TariffChange? Change { get; init; }

    public bool NeedsApproval { get; init; }

    public string? Error { get; init; }

    public string this[string name] => Entered.GetValueOrDefault(name, "").Trim();
}

/// <summary>A version of the history, beside the version that it followed or another that was asked for.</summary>
/// <param name="Change">Null if there was none.</param>
public sealed record RecordedChange(TariffVersion Version, int Against, TariffChange? Change);

/// <summary>Publishing in two steps, with the change shown in between.</summary>
internal static class PublicationPages
{
    /// <summary>The forms' labels, by the API's field.</summary>
    public static readonly Dictionary<string, string> Labels = new()
    {
        ["name"] = "Name to quote by",
        ["tariff_id"] = "Id of a stored tariff",
        ["study_id"] = "Tariff of the study",
        ["effective_time"] = "In force from",
        ["reason"] = "Reason",
        ["author"] = "Decided by",
    };

    public static async Task ReviewAsync(Visit visit)
    {
        var entered = visit.Http.Request.Query.ToDictionary(field => field.Key, field => field.Value.ToString());
        await ShowAsync(visit, await PlanAsync(visit, entered));
    }

    public static async Task PublishAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var plan = await PlanAsync(visit, form.ToDictionary(field => field.Key, field => field.Value.ToString()));
        try
        {
            if (plan.Error is not null)
                await ShowAsync(visit, plan);
            else if (plan.NeedsApproval)
                await ProposalPages.ProposeAsync(visit, new() { Publication = RequestOf(plan) });
            else
                await TariffPages.ShowAsync(
                    visit,
                    await visit.Publishing.PublishTariffAsync(RequestOf(plan), visit.Call)
                );
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            await ShowAsync(visit, plan with { Error = Problem.InWords(failure, Labels) });
        }
    }

    public static async Task ShowVersionAsync(Visit visit)
    {
        var request = new GetPublishedTariffRequest
        {
            Name = visit.Route("name"),
            Version = TariffPages.VersionOf(visit.Query("version")),
        };
        var published = await visit.Publishing.GetPublishedTariffAsync(request, visit.Call);
        int againstWhenPublished = published.Version.Review?.AgainstVersion ?? published.Version.Version - 1;
        int against = visit.Query("against") is { Length: > 0 } asked
            ? TariffPages.VersionOf(asked)
            : againstWhenPublished;
        var old = against == 0 ? null : await TariffPages.TariffOfAsync(visit, request.Name, against);
        var change = old is null ? null : TariffChange.Of(old, published.Tariff);
        await visit.ShowAsync<ChangePage, RecordedChange>(new RecordedChange(published.Version, against, change));
    }

    /// <summary>The recent studies whose tariffs the visitor may publish.</summary>
    public static async Task<IReadOnlyList<StudyTariff>> PublishableAsync(Visit visit) =>
        visit.Visitor.May(Permission.Publish)
            ? (await visit.Publishing.ListStudyTariffsAsync(new ListStudyTariffsRequest(), visit.Call)).Tariffs
            : [];

    /// <returns>Null if the study has built no tariff, or is gone.</returns>
    public static async Task<StudyTariff?> TariffOfStudyAsync(Visit visit, string studyId)
    {
        if (studyId.Length == 0)
            return null;
        var request = new ListStudyTariffsRequest { StudyId = studyId };
        return (await visit.Publishing.ListStudyTariffsAsync(request, visit.Call)).Tariffs.FirstOrDefault();
    }

    private static Task ShowAsync(Visit visit, PlannedPublication plan) =>
        visit.ShowAsync<PublishPage, PlannedPublication>(
            plan,
            plan.Error is null ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest
        );

    private static async Task<PlannedPublication> PlanAsync(Visit visit, Dictionary<string, string> entered)
    {
        visit.RequirePermission(Permission.Publish);
        var plan = new PlannedPublication(entered, await PublishableAsync(visit));
        try
        {
            var study = await TariffOfStudyAsync(visit, plan["study"]);
            string id = plan["tariff"].Length > 0 ? plan["tariff"] : study?.TariffId ?? "";
            Require.That(id.Length > 0, "study_id", "choose one");
            Require.That(study is null || study.TariffId == id, "tariff_id", "give this or a study, and not both");
            study ??= plan.Studies.FirstOrDefault(recent => recent.TariffId == id);

            var next = await visit.Tariffs.GetTariffAsync(new() { TariffId = id }, visit.Call);
            var inForce = await InForceAsync(visit, plan["name"]);
            var proposals = await ProposalPages.WaitingAsync(visit, plan["name"]);
            return plan with
            {
                TariffId = id,
                Study = study,
                InForce = inForce?.Version,
                Change = inForce is null ? null : await TariffChange.OfAsync(visit, inForce.Tariff, next, study),
                NeedsApproval = proposals.ApprovalRequired,
            };
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            return plan with { Error = Problem.InWords(failure, Labels) };
        }
    }

    /// <returns>Null for a new name, or one whose first version is still to come.</returns>
    private static async Task<PublishedTariff?> InForceAsync(Visit visit, string name)
    {
        try
        {
            return await visit.Publishing.GetPublishedTariffAsync(new() { Name = name }, visit.Call);
        }
        catch (RpcException absent) when (absent.StatusCode is StatusCode.NotFound or StatusCode.FailedPrecondition)
        {
            return null;
        }
    }

    private static PublishTariffRequest RequestOf(PlannedPublication plan) =>
        new()
        {
            Name = plan["name"],
            TariffId = plan.TariffId,
            StudyId = plan.Study?.StudyId ?? "",
            EffectiveTime = TimeOf(plan["from"]),
            Reason = plan["reason"],
            Author = plan["author"],
            RequestId = plan["request"],
            Review = ReviewOf(plan),
        };

    /// <summary>What the page showed is sent back as it was, so that a second click repeats the same request.</summary>
    /// <returns>Null for a program that posts without having asked for the page.</returns>
    private static ChangeReview? ReviewOf(PlannedPublication plan) =>
        plan["against"].Length == 0
            ? null
            : new ChangeReview
            {
                AgainstVersion = TariffPages.VersionOf(plan["against"]),
                Summary =
                {
                    plan["summary"].Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
                },
            };

    /// <param name="text">As a field of type datetime-local sends it, in UTC.</param>
    private static Timestamp? TimeOf(string text)
    {
        if (text.Length == 0)
            return null;
        string[] forms = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];
        bool isTime = DateTimeOffset.TryParseExact(
            text,
            forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        Require.That(isTime, "effective_time", "must be a time such as 2027-01-01T00:00");
        return time.ToTimestamp();
    }
}
