using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Which study built which tariff.</summary>
internal static class StudyTariffs
{
    /// <param name="studyId">Empty for the latest study that built the tariff.</param>
    /// <returns>Null if no study is named, and none here built it.</returns>
    /// <exception cref="InputException">The study that is named did not build it.</exception>
    public static async Task<StudyRow?> BuilderAsync(Session session, string tariffId, string studyId)
    {
        var study = await session.FirstAsync<StudyRow>(
            """
            SELECT id, name FROM studies WHERE tariff_id = @tariffId AND (@studyId = '' OR id = @studyId)
            ORDER BY created_at DESC LIMIT 1
            """,
            new { tariffId, studyId = CheckedIfGiven(studyId) }
        );
        Require.That(study is not null || studyId.Length == 0, "study_id", "names no study that built this tariff");
        return study;
    }

    public static async Task<ListStudyTariffsResponse> ListAsync(Session session, ListStudyTariffsRequest request)
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var rows = await session.ListAsync<StudyRow>(
            $"""
            SELECT {StudyRow.Columns}, spec FROM studies
            WHERE tariff_id IS NOT NULL AND state <> @Running AND (@studyId = '' OR id = @studyId) AND {Page.Clause}
            """,
            new
            {
                StudyState.Running,
                studyId = CheckedIfGiven(request.StudyId),
                page.CreatedAt,
                page.Id,
                page.Size,
            }
        );
        return new ListStudyTariffsResponse
        {
            Tariffs = { rows.Take(page.Size).Select(TariffOf) },
            NextPageToken = page.NextToken(rows, last => (last.CreatedAt, last.Id)),
        };
    }

    private static string CheckedIfGiven(string studyId) => studyId.Length > 0 ? StudyEndpoint.Checked(studyId) : "";

    private static StudyTariff TariffOf(StudyRow study) =>
        new()
        {
            TariffId = study.TariffId,
            StudyId = study.Id,
            StudyName = study.Name,
            CreateTime = StudyRow.Time(study.CreatedAt),
            PortfolioId = study.PortfolioId ?? "",
            Rows = StoredSpec.Parse(study.Spec).Tariff?.Review?.Rows ?? default,
        };
}
