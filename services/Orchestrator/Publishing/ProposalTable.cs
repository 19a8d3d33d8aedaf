using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>The rows of the publications that wait for a second person.</summary>
internal static class ProposalTable
{
    private const int MostWaiting = 500;

    /// <param name="requestId">Empty, or the id under which the same proposal waits only once.</param>
    public static async Task<Proposal> AddAsync(Session session, TariffVersion version, string requestId)
    {
        var earlier = await session.FirstAsync<Row>(
            "SELECT id, entry FROM proposals WHERE request_id = @requestId",
            new { requestId }
        );
        if (earlier is not null)
            return RequireSame(earlier.ToMessage(), version);
        if (await session.FirstAsync<long>("SELECT COUNT(*) FROM proposals") >= MostWaiting)
            throw new RefusalException(
                StatusCode.ResourceExhausted,
                $"{MostWaiting} proposals wait: decide some first"
            );

        var proposal = new Proposal { Id = Guid.NewGuid().ToString("N"), Version = version };
        await session.ExecuteAsync(
            """
            INSERT INTO proposals (id, name, entry, request_id, created_at)
            VALUES (@Id, @Name, @entry, NULLIF(@requestId, ''), @Now)
            """,
            new
            {
                proposal.Id,
                version.Name,
                entry = version.ToByteArray(),
                requestId,
                session.Now,
            }
        );
        return proposal;
    }

    /// <param name="name">Empty for all.</param>
    public static async Task<List<Proposal>> ListAsync(Session session, string name)
    {
        var rows = await session.ListAsync<Row>(
            "SELECT id, entry FROM proposals WHERE @name = '' OR name = @name ORDER BY created_at, id",
            new { name }
        );
        return rows.ConvertAll(row => row.ToMessage());
    }

    /// <exception cref="NotFoundException">No such proposal waits.</exception>
    public static Task<Proposal> FindAsync(Session session, string id) =>
        OneAsync(session, "SELECT id, entry FROM proposals WHERE id = @id", id);

    /// <summary>Deletes a proposal, so that only one of two decisions on it counts.</summary>
    /// <exception cref="NotFoundException">No such proposal waits.</exception>
    public static Task<Proposal> TakeAsync(Session session, string id) =>
        OneAsync(session, "DELETE FROM proposals WHERE id = @id RETURNING id, entry", id);

    private static async Task<Proposal> OneAsync(Session session, string sql, string id)
    {
        var row = await session.FirstAsync<Row>(sql, new { id = StudyEndpoint.Checked(id, "proposal_id") });
        return row?.ToMessage()
            ?? throw new NotFoundException("proposal_id", $"no proposal {id} waits: it may have been decided already");
    }

    private static Proposal RequireSame(Proposal earlier, TariffVersion retried)
    {
        var atThatTime = retried.Clone();
        atThatTime.Published.Time = earlier.Version.Published.Time;
        return atThatTime.Equals(earlier.Version)
            ? earlier
            : throw new RefusalException(StatusCode.AlreadyExists, "this request_id was used for a different proposal");
    }

    private sealed class Row
    {
        public string Id { get; set; } = "";

        public byte[] Entry { get; set; } = [];

        public Proposal ToMessage() => new() { Id = Id, Version = TariffVersion.Parser.ParseFrom(Entry) };
    }
}
