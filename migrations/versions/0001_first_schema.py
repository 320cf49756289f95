"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "courses",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_courses")),
    )
    op.create_table(
        "lti_keys",
        sa.Column("generation", INTEGER, autoincrement=False, nullable=False),
        sa.Column("public", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=True),
        sa.Column("published_until", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("generation", name=op.f("pk_lti_keys")),
    )
    op.create_table(
        "lti_platforms",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("issuer", sa.Text(), nullable=False),
        sa.Column("client_id", sa.Text(), nullable=False),
        sa.Column("auth_url", sa.Text(), nullable=False),
        sa.Column("token_url", sa.Text(), nullable=False),
        sa.Column("jwks_url", sa.Text(), nullable=False),
        sa.Column("audience", sa.Text(), nullable=True),
        sa.Column("deployments", sa.Text(), nullable=False),
        sa.Column("frame_origins", sa.Text(), nullable=False),
        sa.Column("ids_locked", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lti_platforms")),
        sa.UniqueConstraint("issuer", "client_id", name=op.f("uq_lti_platforms_issuer_client_id")),
    )
    op.create_table(
        "lti_tickets",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_lti_tickets")),
    )
    op.create_index(op.f("ix_lti_tickets_expires_at"), "lti_tickets", ["expires_at"], unique=False)
    op.create_table(
        "receivers",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("failures", INTEGER, nullable=False),
        sa.Column("paused_until", sa.DateTime(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_receivers")),
        sa.UniqueConstraint("channel", "key", name=op.f("uq_receivers_channel_key")),
    )
    op.create_table(
        "assignments",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.Column("seed", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_assignments_course_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_assignments")),
        sa.UniqueConstraint("course_id", "slug", name=op.f("uq_assignments_course_id_slug")),
    )
    op.create_table(
        "lti_contexts",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("platform_id", sa.Text(), nullable=False),
        sa.Column("lms_id", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("product", sa.Text(), nullable=True),
        sa.Column("line_items_url", sa.Text(), nullable=True),
        sa.Column("may_add_line_items", sa.Boolean(), nullable=False),
        sa.Column("roster_url", sa.Text(), nullable=True),
        sa.Column("roster_due_at", sa.DateTime(), nullable=True),
        sa.Column("roster_read_at", sa.DateTime(), nullable=True),
        sa.Column("roster_error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_lti_contexts_course_id")
        ),
        sa.ForeignKeyConstraint(
            ["platform_id"],
            ["lti_platforms.id"],
            name=op.f("fk_lti_contexts_platform_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lti_contexts")),
        sa.UniqueConstraint("course_id", name=op.f("uq_lti_contexts_course_id")),
        sa.UniqueConstraint(
            "platform_id", "lms_id", name=op.f("uq_lti_contexts_platform_id_lms_id")
        ),
    )
    op.create_table(
        "students",
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("username", sa.Text(), nullable=True),
        sa.Column("section", sa.Text(), nullable=True),
        sa.Column("lms_id", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["course_id"], ["courses.id"], name=op.f("fk_students_course_id")),
        sa.PrimaryKeyConstraint("course_id", "id", name=op.f("pk_students")),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("disabled_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["course_id"], ["courses.id"], name=op.f("fk_webhooks_course_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_webhooks")),
    )
    op.create_index(op.f("ix_webhooks_course_id"), "webhooks", ["course_id"], unique=False)
    op.create_table(
        "assignment_texts",
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_assignment_texts_assignment_id")
        ),
        sa.PrimaryKeyConstraint("assignment_id", name=op.f("pk_assignment_texts")),
    )
    op.create_table(
        "assignment_versions",
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("number", INTEGER, nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_assignment_versions_assignment_id")
        ),
        sa.PrimaryKeyConstraint("assignment_id", "number", name=op.f("pk_assignment_versions")),
    )
    op.create_table(
        "audit_events",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("assignment", sa.Text(), nullable=True),
        sa.Column("student", sa.Text(), nullable=True),
        sa.Column("details", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_audit_events_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_audit_events_course_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_events")),
    )
    op.create_index(
        op.f("ix_audit_events_course_id_id"), "audit_events", ["course_id", "id"], unique=False
    )
    op.create_index(
        op.f("ix_audit_events_course_id_student"),
        "audit_events",
        ["course_id", "student"],
        unique=False,
    )
    op.create_table(
        "deliveries",
        sa.Column("serial", INTEGER, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("receiver_id", INTEGER, nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("revision", INTEGER, nullable=False),
        sa.Column("owed_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("held_until", sa.DateTime(), nullable=True),
        sa.Column("attempts", INTEGER, nullable=False),
        sa.Column("attempted_at", sa.DateTime(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_deliveries_assignment_id")
        ),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_deliveries_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["receiver_id"],
            ["receivers.id"],
            name=op.f("fk_deliveries_receiver_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("serial", name=op.f("pk_deliveries")),
        sa.UniqueConstraint("id", name=op.f("uq_deliveries_id")),
        sa.UniqueConstraint(
            "receiver_id",
            "assignment_id",
            "student",
            "subject",
            name=op.f("uq_deliveries_receiver_id_assignment_id_student_subject"),
        ),
    )
    op.create_index(
        op.f("ix_deliveries_course_id_state_serial"),
        "deliveries",
        ["course_id", "state", "serial"],
        unique=False,
    )
    op.create_index(
        op.f("ix_deliveries_course_id_student"),
        "deliveries",
        ["course_id", "student"],
        unique=False,
    )
    op.create_index(
        op.f("ix_deliveries_receiver_id_due_at_serial"),
        "deliveries",
        ["receiver_id", "due_at", "serial"],
        unique=False,
    )
    op.create_index(
        op.f("ix_deliveries_state_attempted_at"),
        "deliveries",
        ["state", "attempted_at"],
        unique=False,
    )
    op.create_table(
        "extensions",
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("due", sa.DateTime(), nullable=True),
        sa.Column("extra_attempts", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_extensions_assignment_id")
        ),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_extensions_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("assignment_id", "student", name=op.f("pk_extensions")),
    )
    op.create_table(
        "lti_identities",
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("issuer", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("context_id", INTEGER, nullable=True),
        sa.ForeignKeyConstraint(
            ["context_id"],
            ["lti_contexts.id"],
            name=op.f("fk_lti_identities_context_id"),
            ondelete="SET NULL",
        ),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_lti_identities_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("course_id", "student", name=op.f("pk_lti_identities")),
        sa.UniqueConstraint(
            "course_id",
            "issuer",
            "subject",
            name=op.f("uq_lti_identities_course_id_issuer_subject"),
        ),
    )
    op.create_index(
        op.f("ix_lti_identities_context_id"), "lti_identities", ["context_id"], unique=False
    )
    op.create_table(
        "lti_links",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("context_id", INTEGER, nullable=False),
        sa.Column("lms_id", sa.Text(), nullable=False),
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("line_item_url", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_lti_links_assignment_id")
        ),
        sa.ForeignKeyConstraint(
            ["context_id"],
            ["lti_contexts.id"],
            name=op.f("fk_lti_links_context_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lti_links")),
        sa.UniqueConstraint("context_id", "lms_id", name=op.f("uq_lti_links_context_id_lms_id")),
    )
    op.create_index(
        op.f("ix_lti_links_assignment_id"), "lti_links", ["assignment_id"], unique=False
    )
    op.create_table(
        "regrades",
        sa.Column("serial", INTEGER, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("assignment_version", INTEGER, nullable=False),
        sa.Column("dry_run", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("finished_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_regrades_assignment_id")
        ),
        sa.PrimaryKeyConstraint("serial", name=op.f("pk_regrades")),
        sa.UniqueConstraint("id", name=op.f("uq_regrades_id")),
    )
    op.create_index(op.f("ix_regrades_assignment_id"), "regrades", ["assignment_id"], unique=False)
    op.create_index(op.f("ix_regrades_finished_at"), "regrades", ["finished_at"], unique=False)
    op.create_table(
        "submissions",
        sa.Column("serial", INTEGER, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("attempt", INTEGER, nullable=True),
        sa.Column("submitted_at", sa.DateTime(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("late_factor", sa.Double(), nullable=False),
        sa.Column("sender", sa.Text(), nullable=False),
        sa.Column("idempotency_key", sa.Text(), nullable=True),
        sa.Column("body_digest", sa.Text(), nullable=False),
        sa.Column("answers", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_submissions_assignment_id")
        ),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_submissions_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("serial", name=op.f("pk_submissions")),
        sa.UniqueConstraint(
            "assignment_id",
            "idempotency_key",
            "sender",
            name=op.f("uq_submissions_assignment_id_idempotency_key_sender"),
        ),
        sa.UniqueConstraint(
            "assignment_id",
            "idempotency_key",
            "student",
            name=op.f("uq_submissions_assignment_id_idempotency_key_student"),
        ),
        sa.UniqueConstraint(
            "assignment_id",
            "student",
            "attempt",
            name=op.f("uq_submissions_assignment_id_student_attempt"),
        ),
        sa.UniqueConstraint("id", name=op.f("uq_submissions_id")),
    )
    op.create_index(
        op.f("ix_submissions_assignment_id_serial"),
        "submissions",
        ["assignment_id", "serial"],
        unique=False,
    )
    op.create_index(
        op.f("ix_submissions_course_id_student_assignment_id_serial"),
        "submissions",
        ["course_id", "student", "assignment_id", "serial"],
        unique=False,
    )
    op.create_table(
        "tokens",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=True),
        sa.Column("student", sa.Text(), nullable=True),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_tokens_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(["course_id"], ["courses.id"], name=op.f("fk_tokens_course_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tokens")),
        sa.UniqueConstraint("digest", name=op.f("uq_tokens_digest")),
    )
    op.create_index(
        op.f("ix_tokens_course_id_student"), "tokens", ["course_id", "student"], unique=False
    )
    op.create_table(
        "variants",
        sa.Column("assignment_id", INTEGER, nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_variants_assignment_id")
        ),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_variants_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("assignment_id", "student", "key", name=op.f("pk_variants")),
    )
    op.create_index(
        op.f("ix_variants_course_id_student"), "variants", ["course_id", "student"], unique=False
    )
    op.create_table(
        "comments",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("submission_serial", INTEGER, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("question", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_serial"],
            ["submissions.serial"],
            name=op.f("fk_comments_submission_serial"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_comments")),
    )
    op.create_index(
        op.f("ix_comments_submission_serial"), "comments", ["submission_serial"], unique=False
    )
    op.create_table(
        "gradings",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("submission_serial", INTEGER, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("assignment_version", INTEGER, nullable=False),
        sa.Column("grader_version", sa.Text(), nullable=False),
        sa.Column("marks", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_serial"],
            ["submissions.serial"],
            name=op.f("fk_gradings_submission_serial"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gradings")),
    )
    op.create_index(
        op.f("ix_gradings_submission_serial"), "gradings", ["submission_serial"], unique=False
    )
    op.create_table(
        "overrides",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("submission_serial", INTEGER, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("question", sa.Text(), nullable=False),
        sa.Column("score", sa.Double(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_serial"],
            ["submissions.serial"],
            name=op.f("fk_overrides_submission_serial"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_overrides")),
    )
    op.create_index(
        op.f("ix_overrides_submission_serial"), "overrides", ["submission_serial"], unique=False
    )
    op.create_table(
        "regrade_requests",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("submission_serial", INTEGER, nullable=False),
        sa.Column("question", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.Column("reply", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["submission_serial"],
            ["submissions.serial"],
            name=op.f("fk_regrade_requests_submission_serial"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_regrade_requests")),
    )
    op.create_index(
        op.f("ix_regrade_requests_closed_at"), "regrade_requests", ["closed_at"], unique=False
    )
    op.create_index(
        op.f("ix_regrade_requests_submission_serial"),
        "regrade_requests",
        ["submission_serial"],
        unique=False,
    )
    op.create_table(
        "regraded_students",
        sa.Column("regrade_serial", INTEGER, nullable=False),
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=False),
        sa.Column("done", sa.Boolean(), nullable=False),
        sa.Column("change", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_regraded_students_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["regrade_serial"],
            ["regrades.serial"],
            name=op.f("fk_regraded_students_regrade_serial"),
        ),
        sa.PrimaryKeyConstraint("regrade_serial", "student", name=op.f("pk_regraded_students")),
    )
    op.create_index(
        op.f("ix_regraded_students_course_id_student"),
        "regraded_students",
        ["course_id", "student"],
        unique=False,
    )
    op.create_table(
        "web_sessions",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("is_ticket", sa.Boolean(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Text(), nullable=True),
        sa.Column("student", sa.Text(), nullable=True),
        sa.Column("token_id", sa.Text(), nullable=True),
        sa.Column("frame_ancestors", sa.Text(), nullable=False),
        sa.Column("flash", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["course_id", "student"],
            ["students.course_id", "students.id"],
            name=op.f("fk_web_sessions_course_id_student"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["course_id"], ["courses.id"], name=op.f("fk_web_sessions_course_id")
        ),
        sa.ForeignKeyConstraint(
            ["token_id"], ["tokens.id"], name=op.f("fk_web_sessions_token_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_web_sessions")),
    )
    op.create_index(
        op.f("ix_web_sessions_course_id_student"),
        "web_sessions",
        ["course_id", "student"],
        unique=False,
    )
    op.create_index(
        op.f("ix_web_sessions_expires_at"), "web_sessions", ["expires_at"], unique=False
    )
