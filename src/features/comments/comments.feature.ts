import type { Feature } from '../../platform/feature.ts';
import { CommentEntity } from './comment.entity.ts';
import { CommentRepository } from './comment.repository.ts';
import { CommentService } from './comment.service.ts';
import './comment.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly comments: CommentService;
  }
}

export const commentsFeature: Feature = {
  entities: [CommentEntity],

  compose({ database }, { todos, ids, feed, users, textQuota }) {
    const comments = new CommentService(new CommentRepository(database), todos, ids, feed, textQuota);
    textQuota.count(CommentEntity.meta.tableName);
    ids.shareWith(CommentEntity.meta.tableName);
    users.beforeErasing((tx, userId) => comments.forgetAuthor(tx, userId));
    return { services: { comments } };
  },
};
